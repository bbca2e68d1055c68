using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>How a text capture is laid out, as its title lines and first rows show.</summary>
internal sealed partial class TextLayout
{
    private const int PreviewRows = 200;
    private const string HeaderStart = "DataImportExport_MandatoryData";
    private const string HeaderEnd = "DataImportExport_EndHeaderSection";
    private const string PandasTitles = ",0,1";

    private readonly ByteRegion file;

    public TextLayout(ByteRegion file, int? antennas)
    {
        this.file = file;
        var (titles, preview) = ReadStart();
        FirstLine = preview[0].Number;
        Separator = preview.Select(line => TextCells.SeparatorOf(line.Text)).OfType<char>().CountBy(found => found).MaxBy(found => found.Value).Key;
        var rows = preview.ConvertAll(line => TextCells.Split(line.Text, Separator));
        var names = titles.Count > 0 ? TextCells.Split(titles[^1].Text.TrimStart('#', '%', '/'), Separator) : [];
        Width = Math.Max(rows.Max(row => row.Count), names.Count);
        if (Width > CaptureLimits.Columns)
        {
            throw file.Fault(
                $"line {FirstLine} has more columns than the limit of {CaptureLimits.Columns}.", "A text capture has one sample on each line.");
        }

        CheckLastTitle(titles, names);
        CheckMarks(preview, rows);

        // Words split at spaces do not line up with the columns unless their number does.
        Columns = TextColumns.Choose(file, Separator == ' ' && names.Count != rows[0].Count ? [] : names, rows, antennas, Warnings);
        SampleRateHz = titles.Select(RateIn).FirstOrDefault(rate => rate is not null);
    }

    /// <summary>The number of the first line of samples.</summary>
    public long FirstLine { get; }

    public char Separator { get; }

    /// <summary>The most cells that a row may fill.</summary>
    public int Width { get; }

    public List<IqColumns> Columns { get; }

    public double? SampleRateHz { get; }

    public List<string> Warnings { get; } = [];

    private static double? RateIn(TextLine title) =>
        RateLine().Match(title.Text) is { Success: true } match && TextCells.TryNumber(match.Groups["value"].Value, out double value)
            ? RateNames.Find(match.Groups["name"].Value)?.Invoke(value * match.Groups["prefix"].Value switch { "k" => 1e3, "M" => 1e6, _ => 1 })
            : null;

    private (List<TextLine> Titles, List<TextLine> Preview) ReadStart()
    {
        List<TextLine> titles = [], preview = [];
        bool inHeader = false;
        foreach (var line in TextLines.Read(file).TakeWhile(_ => preview.Count < PreviewRows && titles.Count <= CaptureLimits.TitleLines))
        {
            inHeader = (inHeader || line.Text.StartsWith(HeaderStart, StringComparison.Ordinal))
                && !line.Text.StartsWith(HeaderEnd, StringComparison.Ordinal);
            if (preview.Count == 0 && (inHeader || line.IsComment || !IsRow(line.Text)))
            {
                titles.Add(line);
            }
            else if (!line.IsComment)
            {
                preview.Add(line);
            }
        }

        return preview.Count > 0 ? (titles, preview) : throw file.Fault(
            $"no line among the first {CaptureLimits.TitleLines} holds a sample: two numbers, I and Q, or one such as 0.5-0.2j.",
            "For bare binary samples, give --format.");
    }

    // A title may hold numbers among its words, and pandas titles unnamed columns with numbers.
    private static bool IsRow(string line) => line != PandasTitles && TextCells.SeparatorOf(line) is { } separator
        && TextCells.Split(line, separator).Where(cell => cell.Length > 0).ToList() is var cells
        && (separator == ' ' ? cells : cells.Take(1)).All(cell => TextCells.TryNumber(cell, out _) || TextCells.IsComplex(cell));

    // A damaged first sample must not pass for a title, which would shift every sample number.
    private void CheckLastTitle(List<TextLine> titles, List<string> names)
    {
        bool holdsNumber = names.Count == Width && Width > 1 && names.Exists(name => TextCells.TryNumber(name, out _));
        if (holdsNumber && titles[^1] is { IsComment: false, Text: not PandasTitles } last && RateIn(last) is null && !Setting().IsMatch(names[0]))
        {
            throw file.Fault($"line {last.Number}: {Quoting.Quote(last.Text)} is neither a title nor a sample.", "Correct or remove it.");
        }
    }

    // Refuses numbers that could be read in two ways.
    private void CheckMarks(List<TextLine> preview, List<List<string>> rows)
    {
        var cells = rows.SelectMany((row, i) => row.Where(cell => TextCells.TryNumber(cell, out _)).Select(cell => (preview[i].Number, Text: cell)))
            .ToList();
        var marked = cells.FindAll(cell => cell.Text.AsSpan().ContainsAny('.', ','));
        if (Separator == ',' && marked.Count == 0 && cells.Find(cell => SplitFraction().IsMatch(cell.Text)) is { Text: not null } split)
        {
            throw file.Fault(
                $"line {split.Number}: {Quoting.Quote(split.Text)} looks like part of a number with a decimal comma.",
                "Commas also part the columns, so save it with semicolons, or with decimal points.");
        }

        if (marked.Count > 0 && marked.TrueForAll(cell => Grouped().IsMatch(cell.Text)) && cells.Exists(cell => Hundreds().IsMatch(cell.Text)))
        {
            throw file.Fault(
                $"line {marked[0].Number}: {Quoting.Quote(marked[0].Text)} may be a fraction, or a whole number with a thousands separator.",
                "Save it without thousands separators.");
        }
    }

    [GeneratedRegex(
        """
        ^[#%/\s"]* (?<name>[A-Za-z][\w\x20\[\]()]{1,24}?) ["\s]*[:=;,\s]["\s]*
        (?<value>[0-9][0-9.,]*?(?:[eE][-+]?[0-9]+)?) \s? (?:(?<prefix>[kM]?)(?:Hz|S/s|sps))? [;,"\s]*$
        """,
        RegexOptions.NonBacktracking | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex RateLine();

    // The name of a setting such as "Gain", whose value follows it.
    [GeneratedRegex(@"^\p{L}{4}.*(?<![0-9])$")]
    private static partial Regex Setting();

    [GeneratedRegex("^(-0|0[0-9]+)$")]
    private static partial Regex SplitFraction();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^[-+]?[1-9][0-9]{2}$")]
    private static partial Regex Hundreds();
}
