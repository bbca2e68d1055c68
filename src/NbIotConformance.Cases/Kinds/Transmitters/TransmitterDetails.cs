using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Transmitters;

/// <summary>What a report shows of a transmitter beside its checks.</summary>
public static class TransmitterDetails
{
    private const int SpectrumPoints = 241, MostSlotPoints = 240;

    // Closer than this, the recorder's own constant and mirror image fall on the carrier.
    private const double ClearOffsetHz = 250_000;

    internal static IReadOnlyList<Reading> Readings { get; } =
    [
        new(
            "Transmitter modulation",
            "Each slot is fitted with a fractional delay, a frequency, a constant and one complex gain. The FFT starts 5 samples before the useful "
            + "part at 15 kHz and 8 at 3.75 kHz, at 1.92 MHz. The first and last symbols of a transmission count for the equaliser but not for the "
            + "EVM. NPUSCH format 2 is BPSK with three pilots, and a preamble is one repetition. Averages run on across bursts, and the worst "
            + "counts. Without an output power, the in-band limit lacks its term in dBm."),
        new(
            "Transmitter spectrum",
            "It is Welch's, within each burst, with a Hann window, bins of 1.875 kHz and 75 % overlap. The occupied bandwidth is taken in a span "
            + "of 400 kHz. The worst burst counts."),
        new(
            "Transmitter verdicts",
            "A value includes the recorder's noise. A check fails only by more than that noise can explain, and passes only where the capture is "
            + "wide, long and calibrated enough. The recorder's phase noise and distortion cannot be told from the device's."),
    ];

    /// <summary>A burst's spectrum with the mask. Without an output power it is drawn at the highest that the standard allows.</summary>
    public static Plot SpectrumPlot(BurstQuality burst, double? powerDbm)
    {
        var limits = DeviceLimits.Standard;
        double drawnDbm = powerDbm ?? limits.HighestPowerDbm;
        var trace = SpectrumFigures.Trace(burst, drawnDbm, SpectrumPoints).ToList();
        double reachHz = trace.Select(point => point.Hz).DefaultIfEmpty().Max(), floorDbm = Math.Min(drawnDbm, 0) - 70;
        PlotPoint Point(double hz, double dbm) => new(Math.Round(hz / 1e3, 1), Math.Round(Math.Max(floorDbm, dbm), 1));
        var corners = limits.Mask.Select(corner => corner.OffsetHz).Where(hz => hz < reachHz).ToList();
        corners.AddRange(corners.Count > 0 ? [reachHz] : []);
        PlotLine[] lines =
        [
            new("Measured", [.. trace.Select(point => Point(point.Hz, point.Dbm))]),
            new("Mask", [.. corners.SelectMany(hz => (double[])[-hz, hz]).Order().Select(hz => Point(hz, limits.MaskDbm(hz)))], Theory: true),
            new("The recorder's noise", [.. trace.Where(_ => burst.Recorder.IsNoiseMeasured).Select(point => Point(point.Hz, point.NoiseDbm))], true),
        ];
        string level = $"dBm in 30 kHz, {(powerDbm is null ? "if the output is" : "at an output of")} {NumberText.Db(drawnDbm)} dBm";
        return new Plot("Spectrum and mask", "From the carrier, kHz", level, LogY: false, [.. lines.Where(line => line.Points.Count > 0)]);
    }

    internal static CaseDetails Of(List<TransmitterCheck> checks, Tally tally, DeviceBursts? bursts, IEnumerable<string> notes)
    {
        bool fails = checks.Exists(check => check.Decide(tally) == Verdict.Fail);

        // A case that fails has no reason of its own to carry these.
        var unsupported = checks.Where(check => fails && check.WhyUnsupported(tally) is not null)
            .GroupBy(check => check.WhyUnsupported(tally), (why, same) => $"Not judged, {Wording.And(same.Select(check => check.Name))}: {why}");
        var details = new CaseDetails { Quantities = [.. Places(checks, tally)], Diagnoses = [.. unsupported], Notes = [.. notes] };
        if (bursts is null || tally.Trials == 0)
        {
            return details;
        }

        var strongest = bursts.All.MaxBy(burst => burst.Power)!;
        var snrsDb = bursts.All.Select(burst => burst.SnrDb).OfType<double>().Order().Take(1);
        return details with
        {
            Quantities =
            [
                .. details.Quantities,
                new("slots", strongest.IsPreamble ? "Preambles measured" : "Slots measured", bursts.All.Sum(burst => burst.Slots.Count)),
                .. snrsDb.Select(db => new Quantity("captureSnrDb", "The capture's SNR in 180 kHz, at its lowest", Math.Round(db, 1), "dB")),
            ],
            Plots = [.. ((Plot[])[SpectrumPlot(strongest, bursts.PowerDbm), EvmPlot(bursts)]).Where(plot => plot.Lines.Count > 0)],
            Notes = [.. details.Notes, .. NotesOn(bursts)],
        };
    }

    private static IEnumerable<Quantity> Places(List<TransmitterCheck> checks, Tally tally)
    {
        double? PlaceOf(DeviceCheck kind) => checks.Find(check => check.Kind == kind)?.Read(tally)?.Place;
        if (PlaceOf(DeviceCheck.InBand) is { } tone)
        {
            yield return new("inBandWorstTone", "Tone with the least in-band margin", tone);
        }

        if (PlaceOf(DeviceCheck.Mask) is { } offsetHz)
        {
            yield return new("maskWorstOffsetKhz", "Offset with the least mask margin", Math.Round(offsetHz / 1e3), "kHz");
        }
    }

    private static Plot EvmPlot(DeviceBursts bursts)
    {
        var slots = bursts.All.SelectMany(burst => burst.Slots).Index().ToList();
        List<PlotPoint> points =
        [
            .. slots.Chunk(1 + (slots.Count / MostSlotPoints)).Select(run =>
                new PlotPoint(run[0].Index, Math.Round(100 * Math.Sqrt(run.Average(slot => slot.Item.Data.Max(error => error.Squared))), 2))),
        ];
        return new Plot(
            "EVM over time", bursts.All[0].IsPreamble ? "Preamble" : "Slot", "EVM, %", false, points.Count > 0 ? [new("Data", points)] : []);
    }

    private static IEnumerable<string> NotesOn(DeviceBursts bursts)
    {
        var first = bursts.All[0].Sent;
        if (bursts.All.Any(burst => !burst.Recorder.IsNoiseMeasured))
        {
            yield return "The capture has no noise beside a burst to measure, so its noise was taken to be as high as the burst's spectrum allows.";
        }

        if (Math.Abs(first.Tuning.CarrierOffsetHz) < ClearOffsetHz)
        {
            yield return "The recorder was tuned within 250 kHz of the carrier, so its own mirror image counts as the device's.";
        }

        if (bursts.PowerDbm < DeviceLimits.Standard.HighestPowerDbm)
        {
            yield return "The standard measures the spectrum at the device's highest power. A pass says nothing of a higher power than was recorded.";
        }

        if (first.Capture.Antennas > 1)
        {
            yield return "The first antenna was measured.";
        }
    }
}
