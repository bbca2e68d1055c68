using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Conditions;

/// <summary>Reads the case key `propagation.drift`.</summary>
internal static class DriftReader
{
    public const string Key = "drift";

    private const string Ramp = "ramp", Constant = "constant";

    /// <param name="propagation">Holds the key.</param>
    /// <param name="config">The signal that drifts.</param>
    /// <param name="roomUs">How much later than the case's delay a symbol may arrive and still lie in the request.</param>
    public static Drift Read(Fields propagation, SignalConfig config, double roomUs)
    {
        if (ChannelModule.Of(config).DriftingSegmentMs(config) is not { } segmentMs)
        {
            throw propagation.Invalid(Key, "it with NPUSCH and signal.segmentMs only, since it builds up within a segment");
        }

        var keys = propagation.Section(Key).Only("frequencyHzPerS", "delayUsPerS", "frequency");
        double fastestUsPerS = Math.Min(100, Math.Floor(1000 * roomUs / segmentMs));
        return new Drift(
            keys.Number("frequencyHzPerS", -10_000, 10_000, 0),
            keys.Number("delayUsPerS", -100, fastestUsPerS, 0),
            keys.Choice("frequency", [Ramp, Constant], word => word, Ramp) == Constant);
    }
}
