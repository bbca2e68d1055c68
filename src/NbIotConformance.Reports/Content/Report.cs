using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Reports.Content;

/// <summary>Rows that did not run for one reason.</summary>
internal sealed record NotRunGroup(string Reason, IReadOnlyList<NotRunTable> Tables)
{
    public string Heading => $"{Reason.TrimEnd('.')} ({NumberText.Count(Tables.Sum(table => table.Ids.Count), "row")})";

    public bool IsShort => Tables.Sum(table => table.Ids.Count) <= 12;
}

/// <summary>The cases of one clause, or all the others.</summary>
internal sealed record ReportPart(string Title, IReadOnlyList<CaseView> Cases);

internal sealed record NotRunTable(string Source, IReadOnlyList<string> Ids);

/// <summary>A run in words and pictures. Writers lay this out and escape it; none words a result on its own.</summary>
internal sealed class Report
{
    public const string Method =
        "A check passes when its limit is met with 95 % confidence, and fails when it is missed with 99.9 % confidence. "
        + "The two ends of its interval are those bounds, and the decision rule says how a check ends whose interval holds the limit. "
        + "One without an interval makes no statistical claim. "
        + "Simulated trials are independent, and drawn from the seed. A row that did not run is never counted as passed.";

    private const int DigestDigits = 16;

    private readonly LabForm form;

    /// <param name="results">The run.</param>
    /// <param name="resultsFile">The bytes of its results.json, if they are at hand.</param>
    public Report(RunResults results, byte[]? resultsFile = null)
    {
        Results = results;
        ResultsFile = resultsFile ?? Encoding.UTF8.GetBytes(ResultsJson.Serialize(results));
        Digest = DigestOf(ResultsFile);
        form = new LabForm(results);
        Overview = new Overview(results);
        Cases = [.. results.Cases.Select((result, index) => new CaseView(result, index + 1))];
        Applicable = [.. Cases.Where(view => view.Result.Applicable)];
        Explanation = new Explanation(results);
        Margins = MarginChart.Of(Applicable);
    }

    public RunResults Results { get; }

    public byte[] ResultsFile { get; }

    /// <summary>The start of the SHA-256 of results.json, so that no two reports that differ share an identifier.</summary>
    public string Digest { get; }

    /// <summary>The laboratory's own number for the report, or empty.</summary>
    public string Number => PlainText.Shortened(form.Number, 80);

    public string Identifier => Identify(Number, Digest);

    public string AuthorisedBy => form.AuthorisedBy is { } name ? Paragraphs(name)
        : Results.Lab is null ? "Nobody: no lab file was given." : "Nobody is named in the lab file.";

    /// <summary>What the lab file should give and does not. Empty if it is whole, or if there is none.</summary>
    public string LeftEmpty => Results.Lab is null ? "" : PlainText.Capped(string.Join("; ", form.Empty));

    public Overview Overview { get; }

    public IReadOnlyList<CaseView> Cases { get; }

    /// <summary>Without those that the declaration leaves out, which are listed with the rows not run.</summary>
    public IReadOnlyList<CaseView> Applicable { get; }

    /// <summary>The applicable cases by clause. A single part has no title.</summary>
    public IReadOnlyList<ReportPart> Parts
    {
        get
        {
            var groups = Applicable.GroupBy(view => ClauseTable.ClauseOf(view.Result))
                .OrderBy(group => Clause.All.TakeWhile(clause => clause != group.Key).Count()).ToList();
            string Title(Clause? clause) => clause is null ? "Other cases" : $"{clause.Document} clause {clause.Number}: {clause.Title}";
            return [.. groups.Select(group => new ReportPart(groups.Count > 1 ? Title(group.Key) : "", [.. group]))];
        }
    }

    public Explanation Explanation { get; }

    public MarginChart? Margins { get; }

    /// <summary>What stands in place of an empty list of rows not run.</summary>
    public string AllRan => Overview.Clauses.Scope is { Length: > 0 } scope
        ? $"None within {scope}. The table of clauses shows what lies outside that."
        : "None.";

    /// <summary>What stands in place of an absent margin chart.</summary>
    public string NoMargins => Results.Settings.Margin || Results.Cases.All(result => result.SnrDb is null)
        ? "None of these rows has a margin."
        : "No margins were measured. Add --margin to the run to measure them.";

    public bool HasBaseline => Results.Cases.Any(result => result.Baseline is not null);

    public string Tool => $"nbiot {PlainText.Shortened(Results.ToolVersion, 80)}".Trim();

    public string Started => Results.Environment is { } run ? NumberText.Time(run.Started) : "";

    public string Seed => Results.Settings.Seed.ToString(CultureInfo.InvariantCulture);

    /// <summary>The value of --decision.</summary>
    public string Decision => Results.Settings.Decision == Engine.Results.Decision.SharedRisk ? "shared-risk" : "confident";

    public string Specifications => PlainText.Capped(string.Join(", ", Results.Specifications));

    /// <summary>The lab file's lines, then what the receiver said of itself.</summary>
    public IReadOnlyList<Fact> Device => Facts(
    [
        .. Lines(Results.Lab?.Device),
        Overview.TestsTransmitter ? ("Transmitter", Overview.Item) : ("Receiver", Overview.Receiver),
        ("Calls itself", Results.Receiver.OwnName is { } own ? $"{own} {Results.Receiver.Version}" : null),
        ("Attached as", Overview.TestsReceiver ? Results.Receiver.Spec : null),
        ("Sample rate", Results.Receiver.SampleRateHz > 0 ? $"{NumberText.Count(Results.Receiver.SampleRateHz)} Hz" : null),
        ("Front end", Results.Receiver.FrontEnd is { } frontEnd ? FrontEndKeys.Describe(frontEnd) : null),
    ]);

    public IReadOnlyList<Fact> Laboratory => Facts(Lines(Results.Lab?.Laboratory));

    public IReadOnlyList<Fact> Customer => Facts(Lines(Results.Lab?.Customer));

    public IReadOnlyList<Fact> Identity => Facts(
    [
        ("Identifier", Identifier),
        (Results.Settings.ExportVersion is null ? "Test begun" : "Answers scored", Started),
        ("Test resumed", string.Join(", ", (Results.Resumed ?? []).Select(NumberText.Time))),
        .. Lines(Results.Lab?.Report),
    ]);

    public IReadOnlyList<Fact> Statements => Facts(Scope.Of(Results));

    public IReadOnlyList<Fact> DecisionRule => Facts(Scope.DecisionRule(Results.Settings.Decision));

    public IReadOnlyList<Fact> Uncertainties => Facts(Uncertainty.Of(Results));

    public IReadOnlyList<Fact> Corrections => Facts(CaptureCorrections.Of(Results));

    public IReadOnlyList<Fact> Run => Facts(
    [
        ("Specifications", Specifications),
        ("Tool", Tool),
        ("Commit", Results.ToolCommit),
        ("Label", Results.Settings.Label),
        ("Seed", Results.Settings.RandomSeed == true ? $"{Seed}, drawn at random and secret during the run" : Seed),
        ("Trials", Results.Settings.Trials is long trials ? $"{NumberText.Count(trials)} for each check" : "Until each verdict was clear"),
        ("SNR", Results.Settings.SnrDb is double snr ? $"Replaced by {NumberText.Snr(snr)} dB" : null),
        ("Skipped rows", Results.Settings.AllowSkips ? "Allowed: they do not change the verdict" : null),
        ("Baseline", Results.Settings.Baseline),
        ("Tolerance", Results.Settings is { Baseline: not null, ToleranceDb: double db } ? $"{NumberText.Snr(db)} dB" : null),
        ("Duration", Results.Environment is { } run ? $"{NumberText.Decimals(run.Seconds, 1)} s with {NumberText.Count(run.Jobs, "job")}" : null),
        ("Machine", Results.Environment is { } host ? $"{host.Processor}; {host.OperatingSystem}; {host.Runtime}" : null),
        .. Overview.Background.Select(notice => (notice.Label, (string?)notice.Text)),
    ]);

    public IReadOnlyList<Fact> Readings => Facts([.. Results.Readings.Select(reading => (reading.Topic, reading.Text))]);

    public IReadOnlyList<Fact> Inputs => Facts([.. Results.Inputs.Select(input => (input.Name, input.Sha256))]);

    /// <summary>Skipped cases, then the rows of the same suites that were not part of the run.</summary>
    public IReadOnlyList<NotRunGroup> NotRun =>
    [
        .. Cases.Where(view => view.Result.Verdict == Verdict.Skipped)
            .Select(view => (view.Id, view.Source, Reason: SkipReason(view)))
            .Concat(Overview.NotTested.Select(Shown))
            .GroupBy(row => row.Reason, (reason, rows) =>
                new NotRunGroup(reason, [.. rows.GroupBy(row => row.Source, row => row.Id, (source, ids) => new NotRunTable(source, [.. ids]))])),
    ];

    public static string Identify(string number, string digest) => number.Length > 0 ? $"{number} / {digest}" : digest;

    public static string DigestOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..DigestDigits];

    public static IEnumerable<(string Label, string? Text)> Lines(IReadOnlyList<LabEntry>? section) =>
        (section ?? []).Select(entry => (entry.Label, (string?)entry.Text));

    private static (string Id, string Source, string Reason) Shown(UntestedRow row) =>
        (PlainText.Capped(row.Id), PlainText.Capped(row.Source), PlainText.Capped(row.Reason));

    private static string SkipReason(CaseView view) => !view.Result.Applicable
        ? view.Reason
        : $"{(view.Result.Optional ? "Optional, and skipped" : "Skipped")}: {(view.Reason.Length > 0 ? view.Reason : "no reason given")}";

    public static Fact[] Facts(IEnumerable<(string Label, string? Text)> lines) =>
        [.. lines.Where(line => !string.IsNullOrWhiteSpace(line.Text))
            .Select(line => new Fact(PlainText.Capped(line.Label), Paragraphs(line.Text!)))];

    /// <summary>An address keeps its line breaks.</summary>
    private static string Paragraphs(string text) =>
        text.Length <= PlainText.LongestShown ? PlainText.Lines(text.Trim()) : PlainText.Capped(text);
}
