using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>The start of a NumPy array, which gives its type and shape as a Python dictionary.</summary>
internal sealed partial class NpyHeader
{
    public const int LongestBytes = 10_012;

    private readonly ByteRegion file;

    /// <param name="file">The file, for messages.</param>
    /// <param name="start">Its first <see cref="LongestBytes"/> bytes.</param>
    public NpyHeader(ByteRegion file, byte[] start)
    {
        this.file = file;
        if (start.Length < 12 || !start.AsSpan().StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw file.Fault("this is not a NumPy file of version 1, 2 or 3. Write it with numpy.save.");
        }

        var (offset, length) = start[6] == 1 ? (10, default(ByteOrder).UInt16(start, 8)) : (12, default(ByteOrder).UInt32(start, 8));
        Bytes = offset + length <= Math.Min(start.Length, LongestBytes)
            ? (int)(offset + length)
            : throw file.Fault($"the header claims {length} bytes, past the end of the file or the limit of {LongestBytes - 12}.", "");
        Text = Encoding.Latin1.GetString(start, offset, (int)length).Trim();
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Where the values start.</summary>
    public int Bytes { get; }

    public string Text { get; }

    /// <summary>Null if the values are not plain numbers.</summary>
    public SampleType? Type
    {
        get
        {
            // A record of two like fields is how integer IQ is usually typed.
            var match = Descr().Match(Text);
            bool isPair = match.Groups["pair"].Success, bigEndian = match.Groups["order"].Value == ">";
            var (kind, bytes) = match.Success
                ? (match.Groups["kind"].Value[0], int.Parse(match.Groups["bytes"].Value, CultureInfo.InvariantCulture))
                : ('?', 0);
            return (kind, bytes) switch
            {
                ('c', 8 or 16) when !isPair => new SampleType(new NumberType('f', bytes / 2, bigEndian)),
                ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8) => new SampleType(new NumberType(kind, bytes, bigEndian), isPair),
                _ => null,
            };
        }
    }

    /// <summary>The one whose index changes fastest in the file comes first.</summary>
    public IReadOnlyList<long> Dimensions
    {
        get
        {
            var (shape, order) = (Shape().Match(Text), FortranOrder().Match(Text));
            var lengths = shape.Success && order.Success
                ? shape.Groups[1].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture))
                : throw file.Fault($"the header has no valid shape and fortran_order: {Quoting.Quote(Text)}.");
            return [.. order.Groups[1].Value == "True" ? lengths : lengths.Reverse()];
        }
    }

    /// <summary>The header of version 1 for an array of this type, such as &lt;c8.</summary>
    public static byte[] Of(string type, long[] shape, bool isFortranOrder)
    {
        const int Alignment = 64, Preamble = 10;
        string lengths = string.Join(", ", shape) + (shape.Length == 1 ? "," : "");
        string text = $"{{'descr': '{type}', 'fortran_order': {isFortranOrder}, 'shape': ({lengths}), }}";
        text = text.PadRight(((Preamble + text.Length + Alignment) / Alignment * Alignment) - Preamble - 1) + "\n";
        return [.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    [GeneratedRegex(
        @"'descr': *(?<pair>\[\('\w+', *)?'(?<type>(?<order>[<>|=]?)(?<kind>[a-z])(?<bytes>[0-9]{1,2}))'(?(pair)\), *\('\w+', *'\k<type>'\)\])")]
    private static partial Regex Descr();

    [GeneratedRegex(@"'shape': *\((?> *([0-9]{1,18})L? *(?:,|(?=\))))* *\)")]
    private static partial Regex Shape();

    [GeneratedRegex("'fortran_order': *(True|False)")]
    private static partial Regex FortranOrder();
}
