using System.Text;
using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>A vendor's answers, from JSON lines or CSV, by trial and transmission.</summary>
internal sealed class AnswerSheet
{
    public const int MostNamed = 10;

    // The template tells the vendor each trial's channel.
    private static readonly string[] Columns = [.. AnswerRow.AnswerColumns, "trial", "transmission", "channel"];

    private readonly Dictionary<string, BlindTrial> trials;
    private readonly Dictionary<(string Id, int Transmission), Answer> rows = [];
    private readonly ColumnNames unread = new();
    private readonly List<string> unknown = [];
    private readonly List<string> repeated = [];

    private AnswerSheet(IEnumerable<BlindTrial> trials) => this.trials = trials.ToDictionary(trial => trial.Id, StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">A line is malformed, or a trial is unknown or answered twice.</exception>
    public static AnswerSheet Read(TextFile file, IEnumerable<BlindTrial> trials)
    {
        var sheet = new AnswerSheet(trials);
        if (file.Text.AsSpan().TrimStart() is ['{', ..])
        {
            foreach (var (place, line) in Lines(file))
            {
                sheet.AddJson(place, line);
            }
        }
        else
        {
            sheet.AddCsv(file);
        }

        sheet.RefuseStrays(file.Name);
        return sheet;
    }

    /// <summary>"a, b, c and 7 more".</summary>
    /// <param name="names">The first of them.</param>
    /// <param name="count">How many there are, if those are not all.</param>
    public static string Some(IReadOnlyCollection<string> names, long? count = null) =>
        string.Join(", ", names.Take(MostNamed)) + ((count ?? names.Count) - MostNamed is > 0 and var more ? $" and {more} more" : "");

    /// <summary>Null if the answer is missing. Transmissions count from 1.</summary>
    public ReceiverReply? Find(BlindTrial trial, int transmission)
    {
        var answer = rows.GetValueOrDefault((trial.Id, transmission));
        answer?.IsUsed = true;
        return answer?.Reply;
    }

    /// <summary>Once all trials are scored.</summary>
    public AnswerCounts Counts()
    {
        int blank = rows.Values.Count(answer => answer.Reply is null);
        int used = rows.Values.Count(answer => answer is { Reply: not null, IsUsed: true });
        return new AnswerCounts(used, blank) { NotNeeded = rows.Count - used - blank, UnreadColumns = unread.Shown };
    }

    /// <summary>Takes one row. Its reply is read once the trial's configuration is known, and is null if the row is blank.</summary>
    public void Add(Place place, string id, string transmission, Func<SignalConfig, ReceiverReply?> read)
    {
        if (!trials.TryGetValue(id, out var trial))
        {
            NoteStray(place, unknown, $"{Quoting.Quote(id)} (line {place.Line})");
            return;
        }

        int most = trial.Of.Source.HarqTransmissions;
        int number = (transmission == "" ? 1 : AnswerRow.Number(transmission)) is { } given && double.IsInteger(given) && given >= 1 && given <= most
            ? (int)given
            : throw place.Error($"transmission is {Quoting.Quote(transmission)}. Use {(most == 1 ? "1" : $"1 to {most}")} for trial {trial.Id}.");
        if (!rows.TryAdd((trial.Id, number), new(place.Line, read(trial.Of.Source.Scenario.Signal.Config))))
        {
            NoteStray(place, repeated, $"{trial.Id} (lines {rows[(trial.Id, number)].Line} and {place.Line})");
        }
    }

    /// <summary>The lines that are not blank, whichever way they end.</summary>
    public static IEnumerable<(Place Place, string Text)> Lines(TextFile file)
    {
        using var reader = new StringReader(file.Text);
        for (long number = 1; reader.ReadLine() is { } line; number++)
        {
            var place = new Place(file.Name, number);
            if (line.Length > ProtocolLimits.LineBytes)
            {
                throw place.Error($"the line is longer than the limit of {ProtocolLimits.LineBytes >> 20} MB. Give each answer its own line.");
            }

            // Files that were joined end to end each bring a byte-order mark.
            if (!string.IsNullOrWhiteSpace(line))
            {
                yield return (place, line.TrimStart('\uFEFF'));
            }
        }
    }

    private static (string? Id, string Transmission) Address(byte[] line)
    {
        try
        {
            using var json = JsonDocument.Parse(
                line, new JsonDocumentOptions { MaxDepth = ProtocolLimits.Nesting, AllowDuplicateProperties = false });
            string? ValueOf(string key) => json.RootElement.EnumerateObject()
                .Where(property => property.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                .Select(property => property.Value.ToString().Trim()).FirstOrDefault();
            return (ValueOf("trial") ?? ValueOf("id"), ValueOf("transmission") ?? "");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return (null, "");
        }
    }

    private void AddCsv(TextFile file)
    {
        var answers = AnswerRow.AnswerColumns;
        var table =
            CsvTable.Read(Lines(file), heading => CsvTable.NameOf(heading, Columns), names => names.Contains("trial")
                && names.Intersect(answers).Any())
            ?? throw new InputException(
                $"{file.Name}: no answers found. Use JSON lines, or CSV whose header has the column trial and one of {Wording.Or(answers)}.");
        foreach (var row in table)
        {
            unread.AddThoseOf(row);
            Add(row.Place, row.Cell("trial"), row.Cell("transmission"), row.ReadReply);
        }
    }

    private void AddJson(Place place, string text)
    {
        byte[] line = Encoding.UTF8.GetBytes(text);
        var (id, transmission) = Address(line);
        if (id is null)
        {
            throw place.Error($"{Quoting.Quote(text)} is not an answer. Use one JSON object on each line, with \"trial\", no key twice and no NaN.");
        }

        Add(place, id, transmission, signal =>
        {
            var reply = new ReceiverReply();
            return ReplyParser.TryParse(line, Replies.FormOf(signal), reply) is { } problem
                ? throw place.Error($"the answer to {id} {problem}.")
                : reply;
        });
    }

    private void NoteStray(Place place, List<string> list, string name)
    {
        // A file of nothing else need not be read to its end.
        const int MostKept = 1000;
        list.Add(name);
        if (list.Count > MostKept)
        {
            RefuseStrays(place.File);
        }
    }

    private void RefuseStrays(string file)
    {
        string?[] problems =
        [
            unknown.Count == 0 ? null : $"unknown trials: {Some(unknown)}. Use the ids of this export, such as {trials.Keys.FirstOrDefault()}.",
            repeated.Count == 0
                ? null
                : $"repeated trials: {Some(repeated)}. Answer each transmission once, with all its detections or blocks on one line.",
        ];
        if (problems.Any(problem => problem is not null))
        {
            throw new InputException($"{file}: {string.Join(" It also has ", problems.OfType<string>())}");
        }
    }

    private sealed record Answer(long Line, ReceiverReply? Reply)
    {
        public bool IsUsed { get; set; }
    }
}
