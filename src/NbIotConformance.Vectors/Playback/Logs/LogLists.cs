using System.Text.Json;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>Turns the lists of a log's row into cells with spaces between their values.</summary>
internal static class LogLists
{
    /// <summary>What is left under `detections` or `blocks` where the list is empty.</summary>
    private const string EmptyList = "[]";

    private static readonly JsonDocumentOptions Strict = new() { AllowDuplicateProperties = false, MaxDepth = ProtocolLimits.Nesting };
    private static readonly string[] Listed =
        ["preamble", LogColumns.Rapid, "er", "toaUs", AnswerRow.TimingAdvance, "crcOk", LogColumns.CrcError, "payload"];

    /// <summary>A line of JSON, or an item of a list in one.</summary>
    /// <exception cref="InputException">It is no object.</exception>
    public static AnswerRow RowOf(Place place, string text, LogColumns columns)
    {
        try
        {
            using var json = JsonDocument.Parse(text, Strict);
            var (known, others) = (new Dictionary<string, string>(), new List<(string, string)>());
            foreach (var key in json.RootElement.EnumerateObject())
            {
                var (name, value) = (columns.NameOf(key.Name, isJson: true), key.Value.ToString().Trim());
                if (name != "")
                {
                    known.Add(name, value);
                }
                else if (value != "")
                {
                    others.Add((key.Name, value));
                }
            }

            return new AnswerRow(place, known, others);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw place.Error($"{Quoting.Quote(text)} is not a row of a log. Use one whole JSON object on each line, with no key twice and no NaN.");
        }
    }

    /// <summary>Takes `detections` and `blocks` as a receiver's reply has them, and [1, 2] in place of 1 2.</summary>
    public static AnswerRow Flatten(AnswerRow row, LogColumns columns)
    {
        if (!row.Cells.Any(cell => cell.Value.StartsWith('[') || (cell.Key is "detections" or "blocks" && cell.Value != "")))
        {
            return row;
        }

        var (cells, others) = (new Dictionary<string, string>(row.Cells), row.Others.ToList());
        foreach (string column in Listed.Where(column => row.Cell(column) is ['[', .., ']']))
        {
            string[] values = row.Cell(column)[1..^1].Split([',', ';', ' ', '"', '\''], StringSplitOptions.RemoveEmptyEntries);
            cells[column] = values.Length == 0 && (column is "preamble" or LogColumns.Rapid) ? "none" : string.Join(' ', values);
        }

        Unpack("detections", ["preamble", LogColumns.Rapid]);
        Unpack("blocks", ["crcOk", LogColumns.CrcError]);
        return new AnswerRow(row.Place, cells, others);

        void Unpack(string list, string[] deciding)
        {
            if (!cells.Remove(list, out string? text) || text == "")
            {
                return;
            }

            // A count of detections is a column of the station's own.
            if (!text.StartsWith('['))
            {
                others.Add((columns.HeadingOf(list), text));
                return;
            }

            var items = ItemsOf(row, list, columns);
            if (items.Count == 0)
            {
                cells[list] = Array.Exists(deciding, column => cells.GetValueOrDefault(column, "") != "") ? "" : EmptyList;
                return;
            }

            string decisive = Array.Find(deciding, column => items.Exists(item => item.Cell(column) != "")) ?? deciding[0];
            if (items.Exists(item => item.Cell(decisive) == ""))
            {
                throw row.Invalid(list, $"a list in which every item has {decisive}, or name its key with --column {decisive}=KEY");
            }

            others.AddRange(items.SelectMany(item => item.Others));
            foreach (string column in Listed.Where(column => items.Exists(item => item.Cell(column) != "")))
            {
                string values = string.Join(' ', items.Select(item => ValueOf(item, column)));
                cells[column] = cells.GetValueOrDefault(column, "") is var beside && (beside == "" || beside == values)
                    ? values
                    : throw row.Place.Error($"the row has {column} both in {list} and beside it, and they differ. Give one of them.");
            }
        }
    }

    // A block that failed may come without a payload. Zeros of any length stand in for it, to keep the others in their places.
    private static string ValueOf(AnswerRow item, string column) =>
        column == "payload" ? item.Payloads().FirstOrDefault() ?? "0" : item.Cell(column);

    private static List<AnswerRow> ItemsOf(AnswerRow row, string list, LogColumns columns)
    {
        try
        {
            using var json = JsonDocument.Parse(row.Cell(list), Strict);
            return [.. json.RootElement.EnumerateArray().Select(item => item.ValueKind == JsonValueKind.Object
                ? RowOf(row.Place, item.GetRawText(), columns)
                : throw new JsonException())];
        }
        catch (JsonException)
        {
            throw row.Invalid(list, "a JSON list with an object for each, as in a receiver's reply");
        }
    }
}
