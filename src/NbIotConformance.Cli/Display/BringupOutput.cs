using System.Text.Json.Nodes;
using NbIotConformance.Bringup;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Cli.Display;

/// <summary>What a bring-up found, for people and for scripts.</summary>
/// <param name="result">The findings.</param>
/// <param name="files">For each of its breakages.</param>
/// <param name="receiverOptions">The options that name the receiver on a command line.</param>
internal sealed class BringupOutput(BringupResult result, IReadOnlyList<BreakageFiles> files, string receiverOptions)
{
    public void Print(TextWriter output)
    {
        Table().Write(output);
        output.WriteLine();
        foreach (var (breakage, written) in result.Breakages.Zip(files))
        {
            output.WriteLine($"{breakage.Channel.Name}: {Heading(breakage)}");
            var names = new[] { written.CaseFile, written.Recording }.OfType<string>().Select(Path.GetFileName)
                .Concat(written.Stages).Concat(written.Arrays.Take(3));
            string[] lines =
            [
                .. breakage.Sentences,
                .. OtherValues(breakage),
                $"Case: {breakage.Case.Plan.Conditions}",
                $"Trial {breakage.Trial}: sent {written.Sent?.ToJsonString() ?? "nothing"}, "
                    + $"answered {PlainText.Shortened(breakage.Reply?.ToJsonString() ?? "nothing", 300)}",
                $"In {written.Folder}: {string.Join(", ", names)}",
                $"Run it: {RunLine(breakage, written)}",
            ];
            Array.ForEach(lines, line => output.WriteLine($"    {PlainText.Line(line)}"));
            output.WriteLine();
        }

        string receiver = PlainText.Line($"{result.Receiver.Name} {result.Receiver.Version}").Trim();
        bool followsClock = result.Breakages.Any(breakage => breakage.FollowsFrameClock);
        output.WriteLine(result.Verdict switch
        {
            Verdict.Pass => $"PASS: none of {NumberText.Count(result.Steps.Count(step => step.Verdict == Verdict.Pass), "step")} breaks {receiver}. "
                + "Whether it conforms is for `nbiot run` to say.",
            Verdict.Fail when result.BrokenBy.Count > 0 =>
                $"FAIL: {receiver} is broken by {Wording.And(result.BrokenBy)}{(followsClock ? ", and at some times on the frame clock" : "")}.",
            Verdict.Fail when followsClock => $"FAIL: {receiver} is broken at some times on the frame clock, and no key explains it.",
            Verdict.Fail => $"FAIL: {receiver} is broken, and no key explains it.",
            _ => $"INCONCLUSIVE: {receiver} declined every burst, so nothing was tested. Give one that it accepts with --from or --set.",
        });
    }

    public JsonObject ToJson() => new()
    {
        ["receiver"] = result.Receiver.Name,
        ["version"] = result.Receiver.Version,
        ["seed"] = result.Seed,
        ["verdict"] = Word(result.Verdict),
        ["brokenBy"] = Texts(result.BrokenBy),
        ["findings"] = new JsonArray([.. result.Breakages.Zip(files, ToJson)]),
        ["steps"] = new JsonArray([.. result.Steps.Select(step => new JsonObject
        {
            ["channel"] = step.Channel.Name,
            ["key"] = step.Key,
            ["change"] = step.Title,
            ["verdict"] = Word(step.Verdict),
            ["detail"] = step.Detail,
        })]),
    };

    private static string Heading(Breakage breakage) => breakage switch
    {
        { Key: { } key } => $"broken by {key}",
        { FollowsFrameClock: true } => "broken at some times on the frame clock",
        _ => breakage.IsConfirmed ? "broken" : "broken once, and not confirmed",
    };

    private static string Word(Verdict verdict) => RunSummary.Word(verdict).ToLowerInvariant();

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    private JsonObject ToJson(Breakage breakage, BreakageFiles written) => new()
    {
        ["channel"] = breakage.Channel.Name,
        ["key"] = breakage.Key,
        ["slip"] = breakage.InterfaceFault,
        ["text"] = string.Join(' ', breakage.Sentences),
        ["trial"] = breakage.Trial,
        ["sent"] = written.Sent?.DeepClone(),
        ["reply"] = breakage.Reply?.DeepClone(),
        ["case"] = written.CaseFile,
        ["recording"] = written.Recording,
        ["stages"] = Texts(written.Stages.Select(name => Path.Combine(written.Folder, name))),
        ["command"] = RunLine(breakage, written),
        ["confirmed"] = breakage.IsConfirmed,
        ["followsFrameClock"] = breakage.FollowsFrameClock,
    };

    // With one job, one instance of the receiver gets the trials in the order in which the finding was confirmed.
    private string RunLine(Breakage breakage, BreakageFiles written) =>
        FormattableString.Invariant($"nbiot run {ShellText.Word(written.CaseFile)} {receiverOptions} --seed {result.Seed} --jobs 1")
        + (breakage.Trials is { } trials ? FormattableString.Invariant($" --trials {trials}") : "");

    private IEnumerable<string> OtherValues(Breakage breakage)
    {
        var (failing, passing) = (result.StepsOf(breakage, Verdict.Fail, Verdict.Error), result.StepsOf(breakage, Verdict.Pass));
        string?[] lines =
            [failing.Count > 1 ? $"Fails: {string.Join("; ", failing)}" : null, passing.Count > 0 ? $"Works: {string.Join("; ", passing)}" : null];
        return breakage.InterfaceFault is null ? lines.OfType<string>() : [];
    }

    // The steps of one key that passed share a row.
    private TextTable Table()
    {
        var table = new TextTable("Channel", "Key", "Verdict", "Detail");
        foreach (var steps in result.Steps.GroupBy(step => (step.Channel, step.Key, step.Verdict, step.Verdict == Verdict.Pass ? "" : step.Detail)))
        {
            var (channel, key, verdict, detail) = steps.Key;
            string titles = string.Join("; ", steps.Select(step => step.Title));
            titles = titles.Replace($"; {key} ", "; ", StringComparison.Ordinal);
            table.Add(channel.Name, key ?? "", RunSummary.Word(verdict), detail == "" ? titles : $"{titles}: {detail}");
        }

        return table;
    }
}
