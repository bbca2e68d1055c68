using System.Collections.Concurrent;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>Named methods on the same channel, data and noise. It knows no link, and does not use the receiver under test.</summary>
internal sealed class MethodComparisonKind(IReadOnlyList<Experiment> experiments) : CaseKind
{
    public override string Name => "method-comparison";

    public override IReadOnlyList<string> Keys { get; } =
        ["experiment", "setup", "sweep", "methods", "trials", "checks", "claims", "quantities", "plots"];

    /// <summary>The experiment, sweep and methods of a case.</summary>
    public static MethodComparison ReadComparison(Fields keys, Experiment experiment, CaseContext context)
    {
        var own = SweepKeys.Read(keys, experiment.Axes);
        var sweep = context.Sweep ?? own;
        var methods = Method.ReadAll(keys, experiment.Methods);
        var plan = experiment.Read(keys.Section("setup"), sweep, methods, context);

        // Each interval, look and report asks for the closed forms again, and some take a while.
        var known = new ConcurrentDictionary<Cell, double>();
        Func<int, double>? Remembered(Metric metric, int method) =>
            plan.Theory(metric, method) is { } theory ? point => known.GetOrAdd(new Cell(metric, method, point), cell => theory(cell.Point)) : null;
        return new MethodComparison(experiment.Metrics, methods, sweep, plan with { Theory = Remembered });
    }

    /// <summary>What a case checks and shows of a comparison.</summary>
    public static CasePlan PlanOf(Fields keys, MethodComparison comparison, CaseContext context)
    {
        int trials = keys.Integer("trials", ScoreSheet.Batches, ScoreSheet.MostTrials);
        string conditions = $"{comparison.Plan.Conditions}; {NumberText.Count(comparison.Methods.Count, "method")}, {comparison.Sweep}";
        var series = new TrialSeries(context.Id, Checks: [], comparison.Run)
        {
            Cost = comparison.Plan.Cost,
            Meters = () => comparison.Meters(trials),
        };
        var drawn = new CasePlan([series], conditions) { Sweep = comparison.Sweep, Files = comparison.Plan.Files };

        // Checks and claims name the case's own points.
        if (context.Sweep is not null)
        {
            return drawn;
        }

        var checks = ReadChecks(keys, comparison, trials);
        var claims = keys.Sections("claims").Select(claim => new StatedClaim(claim, comparison)).ToList();
        var quantities = keys.Sections("quantities").Select(quantity => ReadQuantity(quantity, comparison)).ToList();
        var figures = Figure.ReadAll(keys, comparison);
        return drawn with
        {
            Series = [series with { Checks = checks }],
            Describe = tallies => tallies[0].Trials == 0 ? new CaseDetails() : Describe(tallies[0]),
        };

        CaseDetails Describe(Tally tally)
        {
            var (jackknife, own) = (comparison.Sheet.Read(tally), comparison.Plan.Describe(tally));
            var broken = comparison.Methods.Where((_, method) => ScoreSheet.IsBroken(tally, method));
            return own with
            {
                Quantities = [.. quantities.Select(quantity => quantity(tally, jackknife)).OfType<Quantity>(), .. own.Quantities],
                Plots = [.. figures.Select(figure => figure.Draw(comparison, tally)), .. own.Plots],
                Claims = [.. claims.Select(claim => claim.Judge(tally, jackknife)), .. own.Claims],
                Notes =
                [
                    .. comparison.Methods.Where(method => method.OwnSpec is not null)
                        .Select(method => $"The method {method.Name} is {method.OwnSpec}."),
                    .. own.Notes,
                ],
                Diagnoses =
                    [.. broken.Select(method => $"The method {method.Name} gave a result that is not finite, or absurdly large."), .. own.Diagnoses],
            };
        }
    }

    public override CasePlan Read(Fields keys, CaseContext context) =>
        PlanOf(keys, ReadComparison(keys, keys.Choice("experiment", experiments, known => known.Name), context), context);

    private static List<MeasureCheck> ReadChecks(Fields keys, MethodComparison comparison, int trials)
    {
        var checks = new List<MeasureCheck>();
        foreach (var entry in keys.Sections("checks"))
        {
            foreach (var check in MeasureCheck.Read(entry, comparison, trials))
            {
                bool taken = check.Name.Length == 0 || checks.Exists(other => other.Name == check.Name);
                checks.Add(taken ? throw entry.Invalid("name", "a name that no other check of the case has") : check);
            }
        }

        return checks.Count > 0
            ? checks
            : throw keys.Invalid("checks", "a list of one check or more, such as {name: gain, of: A, over: B, atLeast: 0}");
    }

    private static Func<Tally, Jackknife, Quantity?> ReadQuantity(Fields keys, MethodComparison comparison)
    {
        string name = keys.Only(["name", "label", .. MeasureReader.Keys]).Text("name", allowed: "a name for scripts, such as gainDb");
        string label = keys.Text("label", name);
        var measure = new MeasureReader(comparison).ReadOne(keys);
        return (tally, trials) => !measure.IsBrokenIn(tally) && measure.Shown(trials) is ({ } value, var low, var high)
            ? new Quantity(name, label, value, measure.Unit, low, high)
            : null;
    }
}
