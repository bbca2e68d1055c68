using System.Text;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Not a library's job: Sep reads an unclosed quote as text, where a damaged answer must be refused.</summary>
internal static class CsvLine
{
    /// <summary>The cells of a record (RFC 4180), trimmed. Null if a quote is left open. A quote in the middle of a cell is text, as in 5".</summary>
    public static List<string>? Split(string line, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        bool isQuoted = false, isAtStart = true;
        for (int i = 0; i < line.Length; i++)
        {
            bool isDoubled = isQuoted && line.AsSpan(i).StartsWith("\"\"");
            if (line[i] == '"' && !isDoubled && (isQuoted || isAtStart))
            {
                (isQuoted, isAtStart) = (!isQuoted, false);
            }
            else if (line[i] == separator && !isQuoted)
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
                isAtStart = true;
            }
            else
            {
                isAtStart &= line[i] == ' ';
                cell.Append(line[isDoubled ? ++i : i]);
            }
        }

        cells.Add(cell.ToString().Trim());
        return isQuoted ? null : cells;
    }
}
