using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Histories;

namespace NbIotConformance.Tests.Gating;

internal sealed class HistoryTests
{
    private static readonly string Row = Faulty.Rows("t/a");
    private static readonly Lazy<RunResults> Recorded = new(() => new Faulty().Record(Row));
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [Test]
    public void Hundreds_of_results_in_any_order_give_the_label_of_each_change()
    {
        using var folder = new TempFolder();
        RunResults[] gates = [.. new[] { 0, 1.5, 0 }.Select(lossDb => new Faulty { LossDb = lossDb }.Gate(Row, Recorded.Value, isQuick: true))];
        foreach (int day in Enumerable.Range(0, 300))
        {
            folder.Write($"{day * 7 % 300}.json", ResultsJson.Serialize(Labelled(gates[day / 100], day)));
        }

        var outcome = Nbiot.Run("history", folder.PathOf("*.json"), "--out", folder.PathOf("out"));

        outcome.Output.Should().Match("*<day 100>  t/a   Worse*<day 200>  t/a   Better*1 row over 300 results: 2 changes*");
        string[] lines = File.ReadAllLines(folder.PathOf("out/history.csv"));
        lines[0].Should().Be("label,case,verdict,marginDb");
        lines.Skip(1).Select(line => line.Split(',')[0]).Should().Equal(Enumerable.Range(0, 300).Select(day => $"<day {day}>"));
        lines[101].Should().StartWith("<day 100>,t/a,regressed,");
        Numbers.Parse(lines[101].Split(',')[3]).Should().BeApproximately(Recorded.Value.Cases[0].Margin!.Db - 1.5, 0.5);
        File.ReadAllText(folder.PathOf("out/history.html")).Should().Contain("Worse at &lt;day 100&gt;").And.NotContain("<day");
    }

    [Test]
    public void Runs_on_other_seeds_show_a_loss_and_not_their_own_chance()
    {
        var runs = Enumerable.Range(0, 8).Select(day => Labelled(new Faulty { LossDb = day < 5 ? 0 : 1.5 }.Record(Row, seed: 10 + day), day));
        HistoryOf(runs).Changes.Select(change => (change.Label, change.Kind.Word)).Should().Equal(("<day 5>", "Worse"));
    }

    [Test]
    public void A_quick_gate_that_misses_a_regression_is_no_recovery()
    {
        var full = new Faulty { FalseAlarmRate = 0.02 }.Gate(Row, Recorded.Value);
        var unseen = new Faulty().Gate(Row, Recorded.Value, isQuick: true);

        HistoryOf(new[] { full, unseen, full }.Select(Labelled)).Changes.Select(change => change.Kind.Word).Should().Equal("Worse");
    }

    [Test]
    public void A_regression_that_no_margin_shows_is_named_once()
    {
        var gates = new[] { 1e-4, 0.02, 0.02, 1e-4 }
            .Select((rate, day) => Labelled(new Faulty { FalseAlarmRate = rate }.Gate(Row, Recorded.Value), day));
        var changes = HistoryOf(gates).Changes;
        changes.Select(change => (change.Label, change.Kind.Word)).Should().Equal(("<day 1>", "Worse"), ("<day 3>", "Better"));
        changes[0].Text.Should().Contain("falseAlarm went from");
    }

    private static History HistoryOf(IEnumerable<RunResults> runs) =>
        new(runs.Select(run => new HistoryEntry(new InputFile("results.json", run.Settings.Label!), run)));

    private static RunResults Labelled(RunResults results, int day) => results with
    {
        Settings = results.Settings with { Label = $"<day {day}>" },
        Environment = results.Environment! with { Started = Start.AddDays(day) },
    };
}
