using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Cases.Kinds.Transmitters;

/// <summary>
/// A limit on one figure of a recorded transmitter. It passes if the figure meets it at its worst, and fails if it misses it at its best.
/// The tally holds the figure, so stored results are judged without the capture.
/// </summary>
/// <param name="kind">The figure.</param>
/// <param name="setup">The case's calibration.</param>
/// <param name="ownLimit">The case's limit, if it does not take the standard's.</param>
internal sealed class TransmitterCheck(DeviceCheck kind, DeviceSetup setup, double? ownLimit) : Check(kind.Name, ownLimit ?? kind.Limit(setup))
{
    // Each number is a histogram's only key, in steps of this part of its unit.
    private const double StepsPerUnit = 1e4;

    // The gate compares percents and hertz by their ratio, which a zero would not have.
    private const double SmallestSize = 0.01;

    private const string Value = "Value", Best = "Best", Worst = "Worst", Hindrances = "Obstacles", Held = "HeldShare", Width = "WidthHz";
    private const string Place = "Place";

    public DeviceCheck Kind => kind;

    public override long TrialCap => 1;

    public void Record(Tally tally, Figure figure)
    {
        (string Part, double? Number)[] parts =
        [
            (Value, figure.Value), (Best, figure.Best), (Worst, figure.Worst), (Hindrances, (int)figure.Obstacles), (Held, figure.HeldShare),
            (Width, figure.WidthHz), (Place, figure.Place),
        ];
        foreach (var (part, number) in parts.Where(part => double.IsFinite(part.Number ?? double.NaN)))
        {
            tally.Add(Name + part, (long)Math.Round(Math.Clamp(number!.Value, -1e9, 1e9) * StepsPerUnit));
        }
    }

    /// <summary>Null before the trial.</summary>
    public Figure? Read(Tally tally)
    {
        double? Part(string part) => tally.Histogram(Name + part) is [var bin] ? bin.Key / StepsPerUnit : null;
        return Part(Hindrances) is not { } obstacles ? null : new(Part(Value), Part(Best), Part(Worst))
        {
            Obstacles = (Obstacles)(int)obstacles,
            HeldShare = Part(Held),
            WidthHz = Part(Width),
            Place = Part(Place),
        };
    }

    public override CheckResult Judge(Tally tally)
    {
        var figure = Read(tally);
        bool isBlind = WhyNoVerdict() is not null;

        // The interval stands even where the limit is in doubt, so that the gate does not take a noisier capture for a worse device.
        double? best = isBlind ? null : figure?.Best, worst = isBlind ? null : figure?.Worst;
        double? value = kind == DeviceCheck.FrequencyError && isBlind ? null : figure?.Value;
        var (low, high) = kind.Bound == Bound.AtMost ? (best, worst) : (worst, best);
        return new CheckResult
        {
            Name = Name,
            Limit = Limit,
            Bound = kind.Bound,
            Unit = kind.Unit,
            Value = Shown(value),
            Low = value is null ? null : Shown(low),
            High = value is null ? null : Shown(high),
            Trials = value is null ? 0 : 1,
            Verdict = value is null ? Verdict.Inconclusive
                : worst is { } atWorst && kind.Meets(atWorst, Limit) ? Verdict.Pass
                : best is { } atBest && !kind.Meets(atBest, Limit) && WhyNoFail() is null ? Verdict.Fail
                : Verdict.Inconclusive,
        };
    }

    public override string? WhyUnsupported(Tally tally)
    {
        if (Read(tally) is not { } figure || Decide(tally) != Verdict.Inconclusive)
        {
            return null;
        }

        bool misses = figure.Best is { } best && !kind.Meets(best, Limit);
        string?[] reasons = [WhyNoVerdict(), .. OfCapture(figure), misses ? WhyNoFail() : null];
        return reasons.Any(reason => reason is not null) ? string.Join(' ', reasons.OfType<string>()) : OfNoise(figure);
    }

    private double? Shown(double? number) =>
        number is { } known && !kind.Unit.StartsWith("dB", StringComparison.Ordinal) ? Math.Max(known, SmallestSize) : number;

    private bool IsEvm => kind == DeviceCheck.Evm || kind == DeviceCheck.DmrsEvm;

    private string? WhyNoVerdict() => setup switch
    {
        { Carrier: CarrierOrigin.Unsettled } when !IsEvm =>
            "The carrier's centre is not known. Give it as capture.carrierOffsetHz, with the tone that fits it, and delete carrierOffsetIs.",
        { PowerDbm: null } when kind == DeviceCheck.Mask => "The mask is in dBm, and the capture is not calibrated. Give outputPowerDbm.",
        { Carrier: CarrierOrigin.Measured } when kind == DeviceCheck.FrequencyError =>
            "capture.carrierOffsetHz was measured on the device itself. Give the nominal one of a recorder that is locked to the base station, "
            + "add carrierMhz, and delete carrierOffsetIs.",
        { CarrierMhz: null } when kind == DeviceCheck.FrequencyError && ownLimit is null =>
            "The capture is not calibrated in frequency. Lock the recorder to the base station, and give carrierMhz.",
        _ => null,
    };

    private string? WhyNoFail() => setup switch
    {
        { Carrier: CarrierOrigin.Unsettled } => "It misses the limit, but the carrier's leakage cannot be taken out while its centre is not known.",
        { PowerDbm: null } when kind.DependsOnPower && ownLimit is null =>
            "It misses the limit for full power, but a laxer one holds at a low power. Give outputPowerDbm.",
        _ => null,
    };

    private IEnumerable<string> OfCapture(Figure figure)
    {
        if (figure.Obstacles.HasFlag(Obstacles.Narrow))
        {
            yield return Invariant($"The capture is too narrow: it is flat to ±{Math.Floor((figure.WidthHz ?? 0) / 1e3)} kHz from the carrier, ")
                + Invariant($"and ±{Math.Ceiling(kind.NeededWidthHz / 1e3)} kHz is needed.");
        }

        if (figure.Obstacles.HasFlag(Obstacles.Short))
        {
            yield return figure.HeldShare is { } share
                ? $"The capture is too short: it holds {Math.Round(share * Averaged().Count)} of the {Averaged().Count} {Averaged().Unit} "
                    + "that the standard averages, so the figure is indicative."
                : "The capture is too short: a spectrum needs a burst of 1 ms.";
        }

        if (figure.Obstacles.HasFlag(Obstacles.Clipped))
        {
            yield return "The recorder clipped the burst. Record with less gain.";
        }

        if (figure.Obstacles.HasFlag(Obstacles.Dc) && figure.Worst is { } worst && !kind.Meets(worst, Limit))
        {
            yield return "A constant lies on the carrier in the silences too, and may be the recorder's. Tune 250 kHz or more away from the carrier.";
        }

        if (figure.Obstacles.HasFlag(Obstacles.WeakerBurst) && figure.Value is { } value && !kind.Meets(value, Limit))
        {
            yield return "Some bursts are so much weaker that a laxer limit holds for them. Give them a case of their own.";
        }
    }

    // In the slots of the case's first burst.
    private (int Count, string Unit) Averaged()
    {
        var (limits, burst) = (DeviceLimits.Standard, new Transmitter().Build(new SignalSpec(setup.Config)));
        int toneSlots = kind == DeviceCheck.FrequencyError ? limits.FrequencyToneSlots
            : limits.EvmToneSlots * (kind == DeviceCheck.DmrsEvm ? limits.DmrsPeriods : 1);
        return SentBurst.HasNoPilots(burst) ? (limits.EvmPreambles, "preambles") : (toneSlots / burst.Tones, "slots");
    }

    private string OfNoise(Figure figure) => figure.Value is { } value && kind.Meets(value, Limit)
        ? "The capture is too noisy to show that the limit is met. Record at a higher SNR, with silence beside the burst."
        : "The capture's own noise could explain the miss. Record at a higher SNR, with silence beside the burst.";
}
