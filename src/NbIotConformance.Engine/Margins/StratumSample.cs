namespace NbIotConformance.Engine.Margins;

/// <summary>The trials of one stratum at one level, in rising order of number.</summary>
internal sealed class StratumSample
{
    private readonly List<TrialOutcome> outcomes = [];
    private double errorsTimesUnits, squaredUnits;

    public IReadOnlyList<TrialOutcome> Outcomes => outcomes;

    public int Trials => outcomes.Count;

    public double Errors { get; private set; }

    public double SquaredErrors { get; private set; }

    public double Units { get; private set; }

    public void Add(TrialOutcome outcome)
    {
        double errors = outcome.Errors, units = outcome.Units;
        outcomes.Add(outcome);
        Errors += errors;
        Units += units;
        SquaredErrors += errors * errors;
        errorsTimesUnits += errors * units;
        squaredUnits += units * units;
    }

    /// <summary>The mean over the trials of errors - rate x units.</summary>
    public double MeanResidual(double rate) => (Errors - (rate * Units)) / Trials;

    /// <summary>The sum of the squares of those residuals about their mean.</summary>
    public double SumOfSquares(double rate) =>
        Math.Max(0, SquaredErrors - (2 * rate * errorsTimesUnits) + (rate * rate * squaredUnits) - (Trials * Math.Pow(MeanResidual(rate), 2)));
}
