using System.Globalization;
using System.Runtime.InteropServices;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>Turns the rows of a text capture into binary samples, and holds every row to the layout that the first ones showed.</summary>
internal sealed class TextRowParser(ByteRegion file, TextLayout layout, int antennas)
{
    private readonly List<float> values = [];
    private readonly long[] endedAtLine = new long[antennas];
    private char decimalMark;
    private (long Line, string Cell)? firstGrouped;
    private bool hasPlainFraction;
    private bool hasHundreds;

    /// <summary>Whether the file ends within its last row, which was left out.</summary>
    public bool IsCutShort { get; private set; }

    public void WriteAll(Stream spool)
    {
        const int FewestRows = 16;
        foreach (var line in layout.Rows)
        {
            bool isOpen = !line.IsEnded && line.Number > layout.FirstLine;
            try
            {
                Parse(line);
            }
            catch (InputException) when (isOpen && layout.Cells(line) is var cells && cells.Count <= layout.Width
                && cells.SkipLast(1).All(cell => cell.Length == 0 || TextCells.IsValue(cell, layout.Numbers.Radix == 16))
                && (cells.Count < layout.Width || !char.IsLetter(cells[^1].FirstOrDefault())))
            {
                IsCutShort = true;
                break;
            }

            spool.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
            if (isOpen && line.Number > layout.FirstLine + FewestRows && char.IsAsciiHexDigit(line.Text[^1]))
            {
                layout.Warnings.Add("The last line has no ending, so its last number may be cut short.");
            }
        }

        if (firstGrouped is var (number, cell) && hasHundreds && !hasPlainFraction)
        {
            throw file.Fault(
                $"line {number}: {Quoting.Quote(cell)} may be a fraction, or a whole number with a thousands separator.",
                "Name the decimal mark with --numbers point or --numbers comma.");
        }
    }

    private void Parse(TextLine line)
    {
        values.Clear();
        var cells = layout.Cells(line);
        string Cell(int column) => column < cells.Count ? cells[column] : "";
        if (layout.Columns.Alternating.Count > 1)
        {
            values.AddRange(cells.Select((cell, column) => Number(line, column, cell)));
            return;
        }

        if (cells.FindLastIndex(cell => cell.Length > 0) >= layout.Width)
        {
            throw file.Fault($"line {line.Number} has {cells.Count} columns, where the first rows have {layout.Width}.", "Correct or remove it.");
        }

        foreach (int column in layout.Columns.Markers)
        {
            if (Cell(column) is not ("0" or "1" or "") && !(TextCells.TryNumber(Cell(column), out double bit) && bit is 0 or 1))
            {
                throw Fault(line, column, Cell(column), "stands in a column that began like a marker. Name I and Q with --columns I,Q");
            }
        }

        foreach (int column in layout.Columns.Alternating)
        {
            values.Add(Number(line, column, Cell(column)));
        }

        for (int antenna = 0; antenna < layout.Columns.Pairs.Count; antenna++)
        {
            var (i, q) = layout.Columns.Pairs[antenna];
            var sample = Parse(line, antenna, Cell(i), Cell(q));
            values.Add(sample.I);
            values.Add(sample.Q);
        }
    }

    private Iq Parse(TextLine line, int antenna, string i, string q)
    {
        var columns = layout.Columns.Pairs[antenna];
        if (i.Length == 0 && q.Length == 0 && antennas > 1 && (line.IsEnded || endedAtLine[antenna] > 0))
        {
            if (endedAtLine[antenna] == 0)
            {
                endedAtLine[antenna] = line.Number;
                layout.Warnings.Add(Invariant($"Antenna {antenna} has no samples from line {line.Number} on; zeros are read in their place."));
            }

            return default;
        }

        if (endedAtLine[antenna] > 0)
        {
            throw file.Fault($"line {endedAtLine[antenna]}, column {columns.I + 1} is empty, and later lines are not.", "Fill it in.");
        }

        if (columns.I != columns.Q)
        {
            return new Iq(Number(line, columns.I, i), Number(line, columns.Q, q));
        }

        return TextCells.TryComplex(i, out double real, out double imaginary)
            ? new Iq(Checked(line, columns.I, i, real), Checked(line, columns.I, i, imaginary))
            : i.Contains("nan", StringComparison.OrdinalIgnoreCase) ? new Iq(float.NaN, float.NaN)
            : new Iq(Number(line, columns.I, i), 0);
    }

    private float Number(TextLine line, int column, string cell)
    {
        var numbers = layout.Numbers;
        if (cell.Length == 0)
        {
            throw Fault(line, column, cell, "is empty. Fill it in, or remove the line");
        }

        if (numbers.IsWords)
        {
            return (float?)numbers.Word(cell)
                ?? throw Fault(line, column, cell, $"is not a number of the form {numbers.Name}. Name the form with --numbers F");
        }

        string text = numbers.ParenthesesAreBrackets ? cell.Trim('(', ')') : cell;
        if (numbers.DecimalMark is not null || !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            text = TextCells.Undress(text);
            if (numbers.DecimalMark is { } mark && TextFormat.MayBeGrouped(text))
            {
                text = text.Replace(mark == '.' ? "," : ".", "", StringComparison.Ordinal);
            }

            if (!double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            {
                throw Fault(line, column, cell, "is not a number. Remove any units and summary rows, or name the radix with --numbers hex16");
            }
        }

        if (!hasPlainFraction && numbers.DecimalMark is null)
        {
            NoteMarks(line, text, value);
        }

        return Checked(line, column, text, value);
    }

    // 1.024 is a fraction if the file has others. Among whole numbers in the hundreds it may as well be a thousand.
    private void NoteMarks(TextLine line, string text, double value)
    {
        bool isMarked = text.AsSpan().ContainsAny('.', ',');
        hasHundreds |= !isMarked && Math.Abs(value) is >= 100 and < 1000;
        hasPlainFraction = isMarked && !TextFormat.MayBeGrouped(text);
        firstGrouped ??= isMarked ? (line.Number, text) : null;
    }

    private float Checked(TextLine line, int column, string cell, double value)
    {
        char earlier = layout.Numbers.DecimalMark ?? decimalMark;
        decimalMark = cell.AsSpan().IndexOfAny('.', ',') is >= 0 and var at ? cell[at] : earlier;
        return earlier == default || decimalMark == earlier ? (float)value : throw Fault(
            line, column, cell,
                $"has another decimal mark than the '{earlier}' of other numbers. Correct it, or give --numbers point or --numbers comma");
    }

    private InputException Fault(TextLine line, int column, string cell, string fault) =>
        file.Fault($"line {line.Number}, column {column + 1}: {Quoting.Quote(cell)} {fault}.", "");
}
