using MathNet.Numerics.Distributions;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Engine;

/// <summary>
/// A fake receiver with a <see cref="KnownCurve"/>. A trial's channel and noise are two normal variates of its seed and number,
/// and it fails if their mixture lies under the quantile that the curve gives for the SNR.
/// </summary>
internal sealed record CurveTrials(KnownCurve Curve, long Seed) : ISearchTrials
{
    private readonly RandomStream random = new(), own = new();

    public double LossDb { get; init; }

    /// <summary>The correlation of its noise with the trial's own. At 0 it errs as often as at 1, but on other trials.</summary>
    public double SameNoise { get; init; } = 1;

    public bool Fades => Curve.Fading > 0;

    public long Sent { get; private set; }

    /// <summary>As noise in front of a receiver would: it costs this much, and changes which trials fail.</summary>
    public CurveTrials WithAddedNoise(double lossDb) => this with { LossDb = lossDb, SameNoise = Math.Pow(10, -lossDb / 20) };

    public static MarginAxis AxisAt(double originDb) => new SnrAxis(new TrialSeries("", [], _ => { }), originDb, -50, 30);

    public MarginSearch Search(double widthDb = MarginSearch.WidestIntervalDb, long firstTrial = 0) =>
        new(Curve.Check, this, firstTrial, -50, 30) { WidthDb = widthDb };

    public Margin Margin(double? toleranceDb = null) =>
        (this with { }).Search(MarginSearch.WidthFor(toleranceDb)).Run(6, 3).ToMargin(AxisAt(0), idealSnrDb: null)!;

    /// <summary>The two steps of the gate, as a run takes them.</summary>
    public BaselineComparison GateAgainst(Margin baseline, double toleranceDb = 0.5)
    {
        const long FirstFreshTrial = 1_000_000_000;
        var gate = new MarginGate(baseline, Curve.Check, toleranceDb);
        return gate.Pair(this, Seed)?.Run(-50, 30)
            ?? gate.Compare(Search(gate.FreshWidthDb, FirstFreshTrial).Run(gate.BaselineCrossingDb, 1, gate.IsDecided).Crossing!.Value);
    }

    public void MeasureFading(long first, float[] strengths)
    {
        for (int i = 0; i < strengths.Length; i++)
        {
            strengths[i] = (float)DrawStrength(first + i);
        }
    }

    public TrialOutcome[] Run(double snrDb, long[] numbers, Tally tally)
    {
        Sent += numbers.Length;
        double[] quantiles =
            [.. Enumerable.Range(1, Curve.Transmissions).Select(done => Normal.InvCDF(0, 1, Curve.StillWrong(snrDb - LossDb, done)))];
        return Array.ConvertAll(numbers, number => Run(number, quantiles));
    }

    private double DrawStrength(long number)
    {
        random.Restart(Seed, stream: 0, number);
        return random.NextDouble();
    }

    private TrialOutcome Run(long number, double[] quantiles)
    {
        double strength = DrawStrength(number), channel = Fades ? Curve.Fading * Normal.InvCDF(0, 1, strength) : 0;
        own.Restart(Seed, stream: 1, number);
        int turns = Curve.Check.Transmissions, failed = 0;
        if (random.NextDouble() < Curve.FailsWhenStrong && strength > 1 - KnownCurve.StrongShare)
        {
            return new TrialOutcome(number, turns, turns);
        }

        if (turns > 1)
        {
            int draws = Curve.AreTurnsAlike ? 1 : turns;
            return new TrialOutcome(number, Enumerable.Range(0, draws).Count(_ => channel + Noise() < quantiles[0]) * turns / draws, turns);
        }

        for (double luck = channel + Noise(); failed < quantiles.Length && luck < quantiles[failed];)
        {
            failed++;
        }

        return new TrialOutcome(number, failed, Math.Min(failed + 1, quantiles.Length));
    }

    private double Noise() => Math.Sqrt(1 - (Curve.Fading * Curve.Fading))
        * (SameNoise == 1 ? random.NextNormal() : (SameNoise * random.NextNormal()) + (Math.Sqrt(1 - (SameNoise * SameNoise)) * own.NextNormal()));
}
