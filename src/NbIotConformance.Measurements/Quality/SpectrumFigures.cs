using NbIotConformance.Captures.Metadata;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Quality;

/// <summary>The figures of TS 36.101 V19.6.0 6.6. Each burst is measured while it is on, and the worst one counts.</summary>
public static class SpectrumFigures
{
    private const double StepHz = 1875;
    private const double HalfCarrierHz = CarrierTuning.HalfCarrierHz;

    // The standard measures for at least a subframe. The ends of a burst are known to a few samples.
    private const double ShortestS = 0.99e-3;

    private static DeviceLimits Limits => DeviceLimits.Standard;

    public static Figure OccupiedKhz(DeviceBursts bursts) => Each(bursts, (burst, spectrum) =>
    {
        var recorder = burst.Recorder;
        double margin =
            recorder.NoiseMargin(HalfCarrierHz) * (1 + (Figure.FailReach(bursts.All.Count) / Math.Sqrt(HalfCarrierHz * spectrum.Seconds)));
        double measuredHz = OccupiedHz(spectrum.Power);
        double withoutNoiseHz = OccupiedHz((fromHz, toHz) => spectrum.Power(fromHz, toHz) - (margin * recorder.Noise(fromHz, toHz)));
        return new Figure(measuredHz, Math.Min(measuredHz, withoutNoiseHz), measuredHz).Through(recorder, Limits.OccupiedSpanHz / 2);
    }).Map(hz => hz / 1e3);

    /// <summary>On the worse side.</summary>
    public static Figure AclrDb(DeviceBursts bursts, AdjacentChannel channel) => Each(bursts, (burst, spectrum) =>
    {
        var recorder = burst.Recorder;
        var sides = ((int[])[-1, 1]).Select(side => Figure.OfPower(
            Filtered(spectrum.Power, channel, side),
            Filtered(recorder.Noise, channel, side) * recorder.NoiseMargin(channel.WidthHz),
            channel.WidthHz * spectrum.Seconds / 2,
            Figure.FailReach(2 * bursts.All.Count)));
        var ratio = Figure.Highest(sides).Map(power => power / spectrum.Power(-HalfCarrierHz, HalfCarrierHz));
        return (recorder.WidthHz < channel.ReachHz ? ratio with { Value = null } : ratio)
            .Relaxed(Limits.AclrDb(channel, bursts.PowerDbm) - Limits.AclrDb(channel, bursts.PowerDbmOf(burst))).Through(recorder, channel.ReachHz);
    }).Map(ratio => -DeviceBursts.Db(ratio));

    /// <summary>How far the spectrum lies under the mask at its worst. The part that a narrow capture shows can fail, but not pass.</summary>
    /// <param name="bursts">With their output power.</param>
    public static Figure MaskMarginDb(DeviceBursts bursts) => Each(bursts, (burst, spectrum) =>
    {
        var recorder = burst.Recorder;
        double halfHz = Limits.MaskFilterHz / 2, endHz = Limits.Mask[^1].OffsetHz;
        List<double> centresHz =
            [.. Steps(Limits.Mask[0].OffsetHz + halfHz, Math.Min(endHz, recorder.WidthHz) - halfHz).SelectMany(hz => (double[])[-hz, hz])];
        double failReach = Figure.FailReach(centresHz.Count * bursts.All.Count), powerDbm = bursts.PowerDbmOf(burst)!.Value;
        var figures = centresHz.Select(hz => Figure
            .OfPower(
                spectrum.Power(hz - halfHz, hz + halfHz), recorder.Noise(hz - halfHz, hz + halfHz) * recorder.NoiseMargin(2 * halfHz),
                halfHz * spectrum.Seconds, failReach)
            .Map(power => power / burst.Power * Decibels.ToPower(powerDbm - Limits.MaskDbm(hz))))
            .Zip(centresHz, (figure, hz) => figure with { Place = hz });
        var seen = Figure.Highest(figures.DefaultIfEmpty(new(null, null, null)));
        return seen.Through(recorder, endHz) with { Best = recorder.IsClipped ? null : seen.Best };
    }).Map(overLimit => -DeviceBursts.Db(overLimit));

    /// <summary>The power in the mask's filter across the capture's flat band, in dBm if the burst has this power.</summary>
    public static IEnumerable<(double Hz, double Dbm, double NoiseDbm)> Trace(BurstQuality burst, double powerDbm, int points)
    {
        double halfHz = Limits.MaskFilterHz / 2;
        double reachHz = Math.Clamp(burst.Recorder.WidthHz - halfHz, HalfCarrierHz, Limits.Mask[^1].OffsetHz);
        double Dbm(double power) => powerDbm + DeviceBursts.Db(power / burst.Power);
        return from point in Enumerable.Range(0, burst.Recorder.Spectrum is null ? 0 : points)
               let hz = double.Lerp(-reachHz, reachHz, point / (points - 1.0))
               select (hz, Dbm(burst.Recorder.Spectrum!.Power(hz - halfHz, hz + halfHz)), Dbm(burst.Recorder.Noise(hz - halfHz, hz + halfHz)));
    }

    private static Figure Each(DeviceBursts bursts, Func<BurstQuality, PowerSpectrum, Figure> measure) => Figure.Highest(
        bursts.All.Select(burst => burst.Recorder.Spectrum is { Seconds: >= ShortestS } spectrum
            ? measure(burst, spectrum)
            : new Figure(null, null, null) { Obstacles = Obstacles.Short }));

    private static IEnumerable<double> Steps(double fromHz, double toHz)
    {
        int steps = (int)Math.Ceiling((toHz - fromHz) / StepHz);
        return Enumerable.Range(0, Math.Max(0, steps + 1)).Select(step => Math.Min(toHz, fromHz + (step * StepHz)));
    }

    private static double Filtered(Func<double, double, double> power, AdjacentChannel channel, int side)
    {
        double halfHz = channel.ReachHz - channel.CentreHz, centreHz = side * channel.CentreHz;
        var edgesHz = Steps(-halfHz, halfHz).ToList();
        return edgesHz.Zip(edgesHz.Skip(1), (low, high) => channel.Weight((low + high) / 2) * power(centreHz + low, centreHz + high)).Sum();
    }

    // Each edge is the first place, coming from outside, beyond which the allowed share lies.
    private static double OccupiedHz(Func<double, double, double> power)
    {
        const double FineHz = 100;
        double halfHz = Limits.OccupiedSpanHz / 2, outside = (1 - Limits.OccupiedShare) / 2 * power(-halfHz, halfHz);
        double lowHz = -halfHz, highHz = halfHz;
        if (outside <= 0)
        {
            return 0;
        }

        while (lowHz < highHz && power(-halfHz, lowHz + (FineHz / 2)) < outside)
        {
            lowHz += FineHz;
        }

        while (lowHz < highHz && power(highHz - (FineHz / 2), halfHz) < outside)
        {
            highHz -= FineHz;
        }

        return highHz - lowHz;
    }
}
