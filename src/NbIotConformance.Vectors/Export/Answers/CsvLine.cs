using System.Text;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Not a library's job: Sep reads an unclosed quote as text, where a damaged answer must be refused.</summary>
internal static class CsvLine
{
    /// <summary>The cells of a line (RFC 4180), trimmed. Null if a quote is left open.</summary>
    public static List<string>? Split(string line, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        bool quoted = false;
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] == '"' && !(quoted && i + 1 < line.Length && line[i + 1] == '"'))
            {
                quoted = !quoted;
            }
            else if (line[i] == separator && !quoted)
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
            }
            else
            {
                cell.Append(line[line[i] == '"' ? ++i : i]);
            }
        }

        cells.Add(cell.ToString().Trim());
        return quoted ? null : cells;
    }
}
