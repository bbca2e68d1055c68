using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Engine.Margins;

/// <summary>The quantity, in dB, that a margin search moves. Higher is easier for the receiver.</summary>
/// <param name="Series">The trials. Its first check is the one that is counted.</param>
/// <param name="OriginDb">Where the case itself lies. The margin is its distance from the crossing.</param>
/// <param name="LowestDb">The lowest point that can be tried.</param>
/// <param name="HighestDb">The highest.</param>
public abstract record MarginAxis(TrialSeries Series, double OriginDb, double LowestDb, double HighestDb)
{
    public RateCheck Check => (RateCheck)Series.Checks[0];

    /// <summary>The level of the wanted signal, where the search moves an interferer's.</summary>
    public virtual double? WantedDbm => null;

    /// <summary>The series and the SNR that make a point.</summary>
    public abstract (TrialSeries Series, double SnrDb) At(double axisDb);

    /// <param name="runner">Runs the trials.</param>
    /// <param name="seed">Of the trials.</param>
    /// <param name="firstTrial">The search uses numbers from here on, and none twice.</param>
    /// <param name="widthDb">The widest 95 % interval that will do.</param>
    public virtual MarginSearch Search(ITrialRunner runner, long seed, long firstTrial, double widthDb = MarginSearch.WidestIntervalDb) =>
        new(Check, new AxisTrials(this, seed, runner), firstTrial, LowestDb, HighestDb) { WidthDb = widthDb };
}

/// <summary>The SNR itself.</summary>
public sealed record SnrAxis(TrialSeries Series, double OriginDb, double LowestDb, double HighestDb) : MarginAxis(
    Series, OriginDb, LowestDb, HighestDb)
{
    public override (TrialSeries Series, double SnrDb) At(double axisDb) => (Series, axisDb);
}

/// <summary>
/// The wanted level less an interferer's, at a fixed SNR. It runs from the strongest interferer that the generator keeps clean
/// to one as weak as the noise.
/// </summary>
public sealed record InterfererAxis : MarginAxis
{
    private readonly Blocker blocker;
    private readonly double snrDb, wantedDbm;

    public InterfererAxis(TrialSeries series, Blocker blocker, double snrDb, double wantedDbm)
        : base(series, wantedDbm - blocker.LevelDbm, Math.Ceiling(wantedDbm - StrongestDbm(blocker, snrDb)),
            Math.Ceiling(wantedDbm - blocker.NoiseDbm)) =>
        (this.blocker, this.snrDb, this.wantedDbm) = (blocker, snrDb, wantedDbm);

    public override double? WantedDbm => wantedDbm;

    public override (TrialSeries Series, double SnrDb) At(double axisDb)
    {
        var scenario = Series.Source!.Scenario with { Blocker = blocker with { LevelDbm = Math.Round(wantedDbm - axisDb, 6) } };
        return (Series with { Source = Series.Source with { Scenario = scenario } }, snrDb);
    }

    public override MarginSearch Search(ITrialRunner runner, long seed, long firstTrial, double widthDb = MarginSearch.WidestIntervalDb)
    {
        string overRange = $"The margin is over {Numbers.Show(Math.Floor(StrongestDbm(blocker, snrDb) - 1 - blocker.LevelDbm))} dB. "
            + "A stronger interferer would measure its own leakage onto the carrier.";
        return new(Check, new AxisTrials(this, seed, runner), firstTrial, LowestDb, HighestDb)
        {
            WidthDb = widthDb,
            IfNeverMet = new(null, $"The {Check.Name} limit is not reached even with the interferer as weak as the noise."),
            IfAlwaysMet = new(null, overRange) { IsOverRange = true },
        };
    }

    private static double StrongestDbm(Blocker blocker, double snrDb) => Math.Floor(blocker.HighestLevelDbm(snrDb));
}
