using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Engine.Results;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>A filter's waveform against the limits of TS 36.101, beside the same without the filter. It is no part of the verdict.</summary>
internal sealed class ShapingCost(SignalSpec signal, PulseShape shape)
{
    // Beyond this a figure shows only the errors of the measurement.
    private const double HighestDb = 60, HighestInBandDb = 40;

    private static readonly (DeviceCheck Check, string Name, Func<ShapingScore, double?> Value)[] Figures =
    [
        (DeviceCheck.Evm, "standardEvmPercent", score => score.EvmPercent),
        (DeviceCheck.DmrsEvm, DeviceCheck.DmrsEvm.Name, score => score.DmrsEvmPercent),
        (DeviceCheck.InBand, DeviceCheck.InBand.Name, score => score.InBandMarginDb),
        (DeviceCheck.Occupied, DeviceCheck.Occupied.Name, score => score.OccupiedKhz),
        (DeviceCheck.GsmAclr, DeviceCheck.GsmAclr.Name, score => score.GsmAclrDb),
        (DeviceCheck.UtraAclr, DeviceCheck.UtraAclr.Name, score => score.UtraAclrDb),
        (DeviceCheck.Mask, DeviceCheck.Mask.Name, score => score.MaskMarginDb),
    ];

    private readonly DeviceSetup setup = new(signal.Config, DeviceLimits.Standard.HighestPowerDbm);
    private readonly ShapingScore shaped = ShapingScore.Of(signal, shape), unshaped = ShapingScore.Of(signal, shape: null);

    public IEnumerable<Quantity> Quantities =>
        from figure in Figures
        let check = figure.Check
        where figure.Value(shaped) is not null
        let limit = $"{(check.Bound == Bound.AtMost ? "at most" : "at least")} {Numbers.Show(check.Limit(setup))}"
        let label = $"{check.Label} by TS 36.101 (limit: {limit}; unshaped: {Numbers.Show(Shown(check, figure.Value(unshaped)))})"
        select new Quantity(figure.Name, label, Shown(check, figure.Value(shaped)), check.Unit);

    public string Note => $"At {Numbers.Show(setup.PowerDbm!.Value)} dBm, this waveform {Standing(shaped)}. "
        + $"Without the filter it {Standing(unshaped)}. The verdict is on the PAPR alone."
        + $" The in-band margin is cut off at {Numbers.Show(HighestInBandDb)} dB, and the other figures in dB at {Numbers.Show(HighestDb)}.";

    private static double Shown(DeviceCheck check, double? value)
    {
        double highest = check == DeviceCheck.InBand ? HighestInBandDb : check.Bound == Bound.AtLeast ? HighestDb : double.MaxValue;
        return Math.Round(Math.Min(value!.Value, highest), 1) + 0.0;
    }

    private string Standing(ShapingScore score)
    {
        var missed = Figures.Where(figure => figure.Value(score) is { } value && !figure.Check.Meets(value, figure.Check.Limit(setup))).ToList();
        return missed.Count == 0 ? "meets those limits of TS 36.101"
            : $"misses the limit of TS 36.101 on {Wording.And(missed.Select(figure => figure.Check.Name))}";
    }
}
