using System.Globalization;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <param name="Extended">Whether groups two apart are multiplied too.</param>
/// <param name="FixedThreshold">The paper's decision: one level over the noise, whatever other preambles are there.</param>
/// <param name="FalseAlarms">The aim for one occasion, over all preambles.</param>
internal sealed record DifferentialSettings(bool Extended, bool FixedThreshold, double FalseAlarms)
{
    private const string Adaptive = "adaptive", Fixed = "fixed";

    private static readonly ReceiverSetting Threshold =
        new("threshold", Adaptive, "fixed is the paper's level over the noise alone; adaptive counts undetected users as noise and rejects ghosts")
        {
            Choices = [Adaptive, Fixed],
            OmitsDefault = true,
        };

    private static readonly ReceiverSetting Aim =
        new("falseAlarm", NoisePeaks.FalseAlarms.ToString(CultureInfo.InvariantCulture), "The false-alarm rate that the threshold aims at")
        {
            Lowest = 1e-6,
            Highest = 0.1,
            OmitsDefault = true,
        };

    public static IReadOnlyList<ReceiverSetting> All { get; } = [Threshold, Aim];

    public static DifferentialSettings Read(IReadOnlyDictionary<string, string> settings, bool extended) =>
        new(extended, settings[Threshold.Name] == Fixed, double.Parse(settings[Aim.Name], CultureInfo.InvariantCulture));
}
