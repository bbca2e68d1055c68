using System.Runtime.InteropServices;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Words;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>A table of samples, as instruments, scripts and spreadsheets save it. It is parsed once, into a temporary binary file.</summary>
internal sealed class TextFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions { get; } = [".csv", ".tsv", ".txt"];

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var layout = new TextLayout(file, options.Antennas);
        var parser = new RowParser(file, layout);
        var data = files.Spool(file.Name, spool =>
        {
            foreach (var line in TextLines.Read(file).Where(line => line.Number >= layout.FirstLine && !line.IsComment))
            {
                spool.Write(MemoryMarshal.AsBytes(parser.Parse(line)));
            }
        });
        var native = new SampleType(NumberType.Float32 with { BigEndian = !BitConverter.IsLittleEndian });
        return new CaptureContents("text", null, StoredTrack.AllOf(data, native, layout.Columns.Count))
        {
            SampleRateHz = layout.SampleRateHz,
            Warnings = layout.Warnings,
        };
    }

    private sealed class RowParser(ByteRegion file, TextLayout layout)
    {
        private readonly Iq[] samples = new Iq[CheckAntennas(file.Name, layout.Columns.Count)];
        private readonly long[] endedAtLine = new long[layout.Columns.Count];
        private char decimalMark;

        public ReadOnlySpan<Iq> Parse(TextLine line)
        {
            var cells = TextCells.Split(line.Text, layout.Separator);
            if (cells.FindLastIndex(cell => cell.Length > 0) >= layout.Width)
            {
                throw file.Fault($"line {line.Number} has {cells.Count} columns, where the first rows have {layout.Width}.", "Correct or remove it.");
            }

            for (int antenna = 0; antenna < samples.Length; antenna++)
            {
                var (i, q) = layout.Columns[antenna];
                samples[antenna] = Parse(line, antenna, i < cells.Count ? cells[i] : "", q < cells.Count ? cells[q] : "");
            }

            return samples;
        }

        private Iq Parse(TextLine line, int antenna, string i, string q)
        {
            var columns = layout.Columns[antenna];
            if (i.Length == 0 && q.Length == 0 && samples.Length > 1)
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
                : new Iq(Number(line, columns.I, i), 0);
        }

        private float Number(TextLine line, int column, string cell) =>
            Checked(line, column, cell, TextCells.TryNumber(cell, out double value) ? value : null);

        private float Checked(TextLine line, int column, string cell, double? value)
        {
            char mark = cell.AsSpan().IndexOfAny('.', ',') is >= 0 and var at ? cell[at] : decimalMark;
            string? fault = value switch
            {
                null when cell.Length == 0 => "is empty",
                null => "is not a number. Remove any units, thousands separators and summary rows",
                double.NaN => "is not a number",
                _ when Math.Abs(value.Value) > CaptureLimits.Magnitude => "is too large to be a measurement",
                _ when decimalMark != default && mark != decimalMark => $"has another decimal mark than the '{decimalMark}' of earlier numbers",
                _ => null,
            };
            decimalMark = mark;
            return fault is null
                ? (float)value!.Value
                : throw file.Fault($"line {line.Number}, column {column + 1}: {Quoting.Quote(cell)} {fault}.", "");
        }
    }
}
