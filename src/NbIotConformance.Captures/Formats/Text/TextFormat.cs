using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>A table of samples, as instruments, scripts and spreadsheets save it. It is parsed once, into a temporary binary file.</summary>
internal sealed partial class TextFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions { get; } = [".csv", ".tsv", ".txt"];

    /// <summary>Whether a file starts with lines of text that hold numbers. Octave's own text has a layout that is not a table.</summary>
    public static bool IsText(ByteRegion file)
    {
        using var reader = TextDecoding.Open(new MemoryStream(file.Peek(0, 1 << 14)));
        string start = reader.ReadToEnd();
        return !start.Any(letter => char.IsControl(letter) && letter is not ('\t' or '\r' or '\n' or '\f' or '\u001A'))
            && start.Count(char.IsAscii) > 0.8 * start.Length && start.Count(char.IsAsciiDigit) > start.Length / 20
            && start.AsSpan().ContainsAny("\r\n,") && !start.StartsWith("# Created by Octave", StringComparison.Ordinal)
            && (file.Length < 1 << 15 || !file.Peek(file.Length - 4096, 4096).AsSpan().ContainsAnyInRange((byte)1, (byte)8));
    }

    /// <summary>Whether a number such as 1.024 could be a fraction, or a whole number with a thousands separator.</summary>
    public static bool MayBeGrouped(string number) => Grouped().IsMatch(number);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var layout = new TextLayout(file, options);
        int antennas = CheckAntennas(file.Name, layout.Columns.Pairs.Count > 0 ? layout.Columns.Pairs.Count : options.Antennas ?? 1);
        var parser = new TextRowParser(file, layout, antennas);
        var data = files.Spool(file.Name, parser.WriteAll);
        var native = new SampleType(NumberType.Float32 with { BigEndian = !BitConverter.IsLittleEndian });
        var whole = data with { Length = data.Length - (data.Length % (native.Bytes * antennas)) };
        bool isCut = parser.IsCutShort || whole.Length < data.Length;
        return new CaptureContents("text", null, StoredTrack.AllOf(whole, native, antennas))
        {
            Columns = layout.Columns.Description + (layout.Numbers.IsWords ? $", as {layout.Numbers.Name}" : ""),
            IsCutShort = isCut,
            Warnings = isCut ? [.. layout.Warnings, "The last sample is cut short, and is left out."] : layout.Warnings,
        }.WithRate(layout.Rates);
    }

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();
}
