using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>How a text capture is laid out, as its title lines and first rows show.</summary>
internal sealed partial class TextLayout
{
    private const int PreviewRows = 1000, SeparatorRows = 200, PreviewCharacters = 1 << 20;
    private const string HeaderStart = "DataImportExport_MandatoryData";
    private const string HeaderEnd = "DataImportExport_EndHeaderSection";

    private readonly ByteRegion file;
    private readonly bool bareHex;

    public TextLayout(ByteRegion file, CaptureOptions options)
    {
        this.file = file;
        var given = options.Numbers is { } name ? TextNumbers.Parse(name) : null;
        var head = ReadHead(options.SkipLines ?? 0);
        var ends = head.TakeLast(SeparatorRows).Where(line => IsRow(line, hex: true)).ToList();
        bareHex = given is not null ? given.Radix == 16 : ends.Count(line => !IsRow(line, hex: false)) > Math.Max(1, ends.Count / 10);
        var (titles, preview) = Part(head, options.SkipLines);
        FirstLine = preview[0].Number;
        Separator = preview.Take(SeparatorRows).Select(line => TextCells.SeparatorOf(line.Body, bareHex)).OfType<char>().CountBy(found => found)
            .DefaultIfEmpty(KeyValuePair.Create(';', 0)).MaxBy(found => found.Value).Key;
        var rows = preview.ConvertAll(Cells);
        var labels = TextTitles.Labels(titles, Separator, rows[0].Count);
        Width = rows.Take(SeparatorRows).Concat(labels.Take(1)).Max(row => row.Count);
        if (Width > CaptureLimits.Columns)
        {
            throw file.Fault(
                $"line {FirstLine} has more columns than the limit of {CaptureLimits.Columns}.", "A text capture has one sample on each line.");
        }

        var notation = given?.IsWords == true ? given : bareHex || rows[0].Exists(TextNumbers.HasPrefix) ? new TextNumbers(Radix: 16) : null;
        if (Separator == ',' && notation is null && options.Columns is null)
        {
            CheckDecimalCommas(preview, rows);
        }

        static List<string> Column(List<List<string>> lines, int index) => lines.ConvertAll(cells => cells.ElementAtOrDefault(index) ?? "");
        List<TextColumn> columns = [.. Enumerable.Range(0, Width).Select(i => new TextColumn(i, Column(labels, i), Column(rows, i), notation))];
        bool isList = preview.Take(2).All(line => line.Text.TrimEnd().EndsWith(','));
        Columns = new TextColumns(file, columns, options.Columns, options.Antennas, isList);
        if (options.Columns is null && columns.TrueForAll(column => column.Part is null && !column.IsComplex) && TextTitles.PutQFirst(titles))
        {
            throw file.Fault("the titles name Q before I, and do not line up with the columns. Name I and Q by number with --columns I,Q.");
        }

        if (options.SkipLines is null)
        {
            CheckLastTitle(titles);
            CheckFirstRows(preview, rows, isWords: bareHex || rows[^1].Exists(TextNumbers.HasPrefix));
        }

        var chosen = Columns.Chosen;
        Numbers = given ?? TextNumbers.Judge(file, JudgedCells(chosen), [.. chosen.SelectMany(index => columns[index].Labels)]);
        if (options.Columns is null && Columns.Pairs.Count == 0 && Numbers is { Radix: not 10, Bits: > 24 })
        {
            throw file.Fault(
                "each line is one wide word, which may hold both I and Q. Save them in two columns, or give --columns 1 if they alternate.");
        }

        Rates = [.. titles.SelectMany(TextTitles.Rates)];
        Warnings.AddRange(Columns.Warnings);
    }

    /// <summary>The number of the first line of samples.</summary>
    public long FirstLine { get; }

    public char Separator { get; }

    /// <summary>The most cells that a row may fill.</summary>
    public int Width { get; }

    public TextColumns Columns { get; }

    public TextNumbers Numbers { get; }

    public List<StatedRate> Rates { get; }

    public List<string> Warnings { get; } = [];

    public IEnumerable<TextLine> Rows => TextLines.Read(file).Where(line => line.Number >= FirstLine && !line.IsComment);

    public List<string> Cells(TextLine line) => TextCells.Split(line.Body, Separator);

    // A title may hold numbers among its words, pandas titles unnamed columns with numbers, and adc0 is a title even among hexadecimal numbers.
    private static bool IsRow(TextLine line, bool hex)
    {
        if (line.IsComment || NumberedTitles().IsMatch(line.Text))
        {
            return false;
        }

        char? separator = TextCells.SeparatorOf(line.Body, hex);
        var cells = TextCells.Split(line.Body, separator ?? ';').FindAll(cell => cell.Length > 0);
        return separator is null or ' '
            ? cells.Count > 0 && cells.TrueForAll(cell => TextCells.IsValue(cell, hex))
            : TextCells.IsValue(cells[0], hex) || Timestamp().IsMatch(cells[0]);
    }

    private List<TextLine> ReadHead(int skipped)
    {
        var head = new List<TextLine>();
        int characters = 0, rows = 0;
        foreach (var line in TextLines.Read(file))
        {
            head.Add(line);
            characters += line.Text.Length;
            rows += line.Number > skipped && (rows >= SeparatorRows || IsRow(line, hex: true)) ? 1 : 0;
            if (rows == PreviewRows || head.Count > CaptureLimits.TitleLines + PreviewRows || characters > PreviewCharacters)
            {
                break;
            }
        }

        return head;
    }

    private (List<TextLine> Titles, List<TextLine> Preview) Part(List<TextLine> head, int? skipped)
    {
        // A lone number above a table is a count or a rate.
        bool isTable = head.TakeLast(SeparatorRows).Count(line => TextCells.SeparatorOf(line.Body, bareHex) is not null)
            > Math.Min(head.Count, SeparatorRows) / 4;
        int headerEnd = head.Exists(line => line.Text.StartsWith(HeaderStart, StringComparison.Ordinal))
            ? head.FindIndex(line => line.Text.StartsWith(HeaderEnd, StringComparison.Ordinal))
            : -1;
        int first = head.FindIndex(headerEnd + 1, line => skipped is not null
            ? line.Number > skipped && !line.IsComment
            : IsRow(line, bareHex) && (!isTable || TextCells.SeparatorOf(line.Body, bareHex) is not null));
        return first is >= 0 and <= CaptureLimits.TitleLines ? (head[..first], head[first..].FindAll(line => !line.IsComment)) : throw file.Fault(
            $"no line among the first {CaptureLimits.TitleLines} holds a sample: two numbers, I and Q, or one such as 0.5-0.2j.",
            TextFormat.IsText(file) ? "Save the samples without units or other words." : "For bare binary samples, give --format F.");
    }

    // Silence shows neither a radix nor a sign, so it is passed over.
    private List<string> JudgedCells(List<int> chosen) =>
    [
        .. Rows.Select(Cells).SelectMany(cells => chosen.Where(index => index < cells.Count).Select(index => cells[index]))
            .Where(cell => cell.AsSpan().ContainsAnyExcept("0.,x")).Take(TextNumbers.JudgedCells),
    ];

    // A damaged first sample must not pass for a title, which would shift every sample number.
    private void CheckLastTitle(List<TextLine> titles)
    {
        if (titles is not [.., { IsComment: false } last] || NumberedTitles().IsMatch(last.Text) || TextTitles.Rates(last).Any())
        {
            return;
        }

        var names = Cells(last);
        bool holdsNumber = names.Count == Width && Width > 1 && names.Exists(name => TextCells.TryNumber(name, out _));
        if (holdsNumber && !Setting().IsMatch(names[0]))
        {
            throw file.Fault(
                $"line {last.Number}: {Quoting.Quote(last.Text)} is neither a title nor a sample.",
                Invariant($"Correct it, or give --skip-lines {last.Number} if it is a title."));
        }

        if (IsRow(last, bareHex))
        {
            Warnings.Add(Invariant($"Line {last.Number} holds one number above a table, so it is taken for a title."));
        }
    }

    // A header of bare numbers, such as a count and a rate, is whole and stands far out from the samples. Columns may be titled 0 and 1.
    private void CheckFirstRows(List<TextLine> preview, List<List<string>> rows, bool isWords)
    {
        const int MostHeaderRows = 8, FewestRows = 40, StandsOut = 8;
        var chosen = Columns.Chosen;
        var values = rows.ConvertAll(row => chosen.Select(index => row.ElementAtOrDefault(index) ?? "")
            .Select(cell => !bareHex && TextCells.TryNumber(cell, out double value) && double.IsFinite(value) ? Math.Abs(value) : 0).Max());
        if (rows.Count < FewestRows)
        {
            return;
        }

        // Words of one width, or with a prefix, show a header by its other form.
        var forms = rows.ConvertAll(row => row.ElementAtOrDefault(chosen[0]) is { } cell && !TextNumbers.HasPrefix(cell) ? cell.Length : -1);
        bool hasOneForm = forms[MostHeaderRows] is -1 or >= 4 && forms[MostHeaderRows..^1].Distinct().Count() == 1;
        double largest = values.Skip(MostHeaderRows).Max();
        int last = Math.Max(
            values.FindLastIndex(
                MostHeaderRows - 1, value => largest > 0 && value > Math.Max(FewestRows, StandsOut * largest) && double.IsInteger(value)),
            forms.FindLastIndex(MostHeaderRows - 1, form => hasOneForm && isWords && form != forms[MostHeaderRows]));
        bool countsColumns = rows[0].Count > 1 && rows[0].Index().All(cell => cell.Item == Invariant($"{cell.Index}"));
        if (last >= 0 || countsColumns)
        {
            var line = preview[Math.Max(0, last)];
            throw file.Fault(
                $"line {line.Number}: {Quoting.Quote(line.Text)} may be a header, since it is unlike the samples below it.",
                Invariant($"Give --skip-lines {line.Number} if it is, or --skip-lines {FirstLine - 1} if it is a sample."));
        }
    }

    // Parted at its decimal comma, a number leaves a whole part such as -0, or a fraction such as 05. No fraction has a sign.
    private void CheckDecimalCommas(List<TextLine> preview, List<List<string>> rows)
    {
        bool CanBeFraction(int column) => column > 0 && rows.Exists(row => column < row.Count)
            && rows.TrueForAll(row => column >= row.Count || !row[column].AsSpan().ContainsAny('-', '+'));
        if (rows.Exists(row => row.Exists(cell => cell.AsSpan().ContainsAny('.', ',')))
            || (!rows.Exists(row => row.Exists(cell => cell.StartsWith('-'))) && rows.TrueForAll(row => row[^1].Length == rows[0][^1].Length)))
        {
            return;
        }

        bool[] fractions = [.. Enumerable.Range(0, Width + 1).Select(CanBeFraction)];
        foreach (var (line, row) in preview.Zip(rows))
        {
            if (row.Where((cell, i) => cell == "-0" ? fractions[i + 1] : fractions[i] && cell is ['0', >= '0' and <= '9', ..])
                .FirstOrDefault() is { } split)
            {
                throw file.Fault(
                    $"line {line.Number}: {Quoting.Quote(split)} looks like part of a number with a decimal comma.",
                    "Commas also part the columns, so save it with semicolons or decimal points. If the numbers are whole, give --columns I,Q.");
            }
        }
    }

    // The name of a setting such as "Gain", whose value follows it.
    [GeneratedRegex(@"^\p{L}{4}.*(?<![0-9])$")]
    private static partial Regex Setting();

    [GeneratedRegex(@"^(?:,0,1(?:,2,3)?|(?:(?:adc|dac|ADC|DAC)[0-9][,;\s]*){2,})$")]
    private static partial Regex NumberedTitles();

    [GeneratedRegex("^(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[ T])?[0-9]{1,2}:[0-9]{2}:[0-9]{2}")]
    private static partial Regex Timestamp();
}
