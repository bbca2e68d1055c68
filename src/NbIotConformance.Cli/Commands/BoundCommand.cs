using System.CommandLine;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class BoundCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } = ["nbiot bound '36.104/npusch1/a16-5-*'", "nbiot bound my-cases.yaml --json"];

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints a JSON array" };
        var seed = TrialOptions.Seed();
        var jobs = NumberOptions.Whole("--jobs", "N", "Trials run at once [default: all cores]", 1, 1024);
        var command =
            new Command("bound", "Finds the SNR that perfect channel knowledge needs on NPUSCH format 1 and downlink cases") { json, seed, jobs };
        var selection = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            var cases = selection.Select(parsed).Cases;
            if (cases.All(testCase => testCase.Plan.WhyNoBound is not null))
            {
                throw new InputException($"None of these cases has a bound: {cases[0].Plan.WhyNoBound}.");
            }

            int jobCount = (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount);
            using var search = new BoundSearch(parsed.GetValue(seed) ?? TrialOptions.DefaultSeed, jobCount);
            var found = new List<(TestCase Case, SearchOutcome Outcome)>();
            foreach (var testCase in cases)
            {
                terminal.Error.WriteLine($"[{found.Count + 1}/{cases.Count}] {PlainText.Line(testCase.Id)}");
                found.Add((testCase, search.Find(testCase)));
            }

            Action<TextWriter, List<(TestCase, SearchOutcome)>> write = parsed.GetValue(json) ? WriteJson : WriteTable;
            write(terminal.Output, found);
            bool anyLost = found.Exists(row => row.Outcome.Crossing is null && row.Case.Plan.WhyNoBound is null);
            return anyLost ? ExitCodes.Inconclusive : ExitCodes.Passed;
        });
        return command;
    }

    private static void WriteJson(TextWriter output, List<(TestCase Case, SearchOutcome Outcome)> found)
    {
        static double? Short(double? db) => db is { } known ? Math.Round(known, 3) : null;

        JsonOutput.Write(output, found.Select(row => new
        {
            id = row.Case.Id,
            idealSnrDb = Short(row.Outcome.Crossing?.AxisDb),
            lowDb = Short(row.Outcome.Crossing?.LowDb),
            highDb = Short(row.Outcome.Crossing?.HighDb),
            reason = row.Outcome.Reason,
        }));
    }

    private static void WriteTable(TextWriter output, List<(TestCase Case, SearchOutcome Outcome)> found)
    {
        var table = new TextTable("Case", ">SNR, dB", ">Bound, dB", "95 % interval");
        foreach (var (testCase, (crossing, reason)) in found)
        {
            table.Add(
                testCase.Id,
                testCase.Plan.SnrDb is { } snrDb ? NumberText.Snr(snrDb) : "",
                crossing is { } known ? NumberText.Db(known.AxisDb) : NumberText.None,
                crossing is { } span ? $"{NumberText.Db(span.LowDb)} to {NumberText.Db(span.HighDb)}" : reason!);
        }

        table.Write(output);
        output.WriteLine();
        output.WriteLine(BoundSearch.Caveat);
    }
}
