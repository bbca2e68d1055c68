using System.Text;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Writers;

/// <summary>Builds GitHub-flavoured Markdown in which users' text stays text.</summary>
internal sealed class Markdown
{
    private const int LongestCell = 900;

    // GitHub drops a job summary of more than 1 MiB. A summary has at most four tables, and little else.
    private const int MostTableBytes = 180_000;

    private readonly StringBuilder text = new();

    /// <summary>Leaves no markup, HTML, table border, link, emoji code, formula or mention.</summary>
    public static string Escape(string raw)
    {
        string line = PlainText.Shortened(raw, LongestCell);
        var escaped = new StringBuilder();
        foreach (var (i, letter) in line.Index())
        {
            bool joined = i + 1 < line.Length && line[i + 1] != ' ';
            _ = letter switch
            {
                '<' => escaped.Append("&lt;"),
                '>' => escaped.Append("&gt;"),
                '&' => escaped.Append("&amp;"),
                '|' => escaped.Append("&#124;"),

                // Hosts find mentions and references after escapes are undone; only a zero-width space stops them.
                '@' or '#' when joined => escaped.Append(letter == '#' ? "\\#" : "@").Append("&#8203;"),
                ':' when joined && !(i > 0 && char.IsAsciiDigit(line[i - 1])) => escaped.Append("\\:"),
                '.' when line.AsSpan(0, i).EndsWith("www", StringComparison.OrdinalIgnoreCase) => escaped.Append("\\."),
                '\\' or '`' or '*' or '_' or '[' or ']' or '~' or '$' or '#' => escaped.Append('\\').Append(letter),
                _ => escaped.Append(letter),
            };
        }

        return escaped.ToString();
    }

    /// <summary>A block of finished Markdown.</summary>
    public void Block(string markdown) => text.Append(text.Length > 0 ? "\n" : "").Append(markdown).Append('\n');

    /// <summary>A list of finished Markdown, or nothing if it is empty.</summary>
    public void List(IEnumerable<string> items)
    {
        if (string.Join('\n', items.Select(item => $"- {item}")) is { Length: > 0 } list)
        {
            Block(list);
        }
    }

    /// <summary>A list of plain texts, each behind its label in bold.</summary>
    public void Facts(IEnumerable<Fact> facts, string mark = ".") =>
        List(facts.Select(fact => $"**{Escape(fact.Label)}{mark}** {Escape(fact.Text)}"));

    /// <summary>A table of plain text. A very long one is cut short, and says so.</summary>
    public void Table(IReadOnlyList<string> heads, IEnumerable<IEnumerable<string>> rows)
    {
        static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Select(Escape))} |";
        var lines = rows.Select(Row).ToList();
        long bytes = 0;
        var shown = lines.TakeWhile(line => (bytes += Encoding.UTF8.GetByteCount(line) + 1) <= MostTableBytes).ToList();
        Block(string.Join('\n', [Row(heads), $"|{string.Concat(heads.Select(_ => "---|"))}", .. shown]));
        if (shown.Count < lines.Count)
        {
            Block($"The HTML and CSV files have the other {NumberText.Count(lines.Count - shown.Count, "line")}.");
        }
    }

    /// <summary>One line of code, fenced by more backticks than it holds.</summary>
    public void Code(string line)
    {
        string fence = new('`', 3 + line.Count('`'));
        Block($"{fence}sh\n{line}\n{fence}");
    }

    /// <summary>Blocks that a reader opens with a click. The summary must hold no user's text.</summary>
    public void Folded(string summary, Action blocks)
    {
        Block($"<details><summary>{summary}</summary>");
        blocks();
        Block("</details>");
    }

    public override string ToString() => text.ToString();
}
