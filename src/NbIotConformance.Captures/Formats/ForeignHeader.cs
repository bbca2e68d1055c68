using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>Notices that a file which was taken for bare samples starts with something else.</summary>
internal static class ForeignHeader
{
    private const int HeadBytes = 1024;
    private const int BodyBytes = 16_384;
    private const string Expand = "Expand it first.", Export = "Export the samples as bare binary, SigMF or MATLAB.";
    private const string Skip = "Give its length with --skip-bytes N.", NoHeader = "If these are samples after all, give --skip-bytes 0.";

    private static readonly (string Signature, string Kind, string Remedy)[] Known =
    [
        ("\u001F\u008B\u0008\0", "gzip", Expand), ("\u001F\u008B\u0008\u0008", "gzip", Expand), ("\u00FD7zXZ", "xz", Expand),
        ("(\u00B5/\u00FD", "Zstandard", Expand), ("7z\u00BC\u00AF", "7-Zip", Expand), ("BZh91AY", "bzip2", Expand),
        ("PK\u0003\u0004", "zip", "Expand it first, or give a NumPy archive the extension .npz."), ("\u0089HDF", "HDF5", Export),
        ("TDSm", "NI TDMS", Export), ("BLUEEEEI", "MIDAS BLUE", Skip), ("BLUEIEEE", "MIDAS BLUE", Skip), ("fLaC", "FLAC", "Convert it to WAV."),
        (".snd", "Sun audio", "Convert it to WAV."), ("riff.\u0091", "Wave64", "Convert it to WAV."), ("ZIQ_", "SatDump ZIQ", Export),
        ("\u00D4\u00C3\u00B2\u00A1", "pcap", Export), ("\n\r\r\n", "pcapng", Export),
    ];

    /// <summary>Refuses a file whose first bytes are the signature of a format that is not read.</summary>
    public static void CheckSignature(ByteRegion file)
    {
        string start = Encoding.Latin1.GetString(file.Peek(0, 8));
        if (Array.Find(Known, known => start.StartsWith(known.Signature, StringComparison.Ordinal)) is { Kind: not null } found)
        {
            throw file.Fault($"it starts with a {found.Kind} header, not with samples. {found.Remedy} {NoHeader}");
        }
    }

    /// <summary>Refuses a start that cannot be samples, and returns a warning for one that only stands out, as a radio's first samples may.</summary>
    public static string? Check(ByteRegion file, SampleType type)
    {
        if (file.Length < 2 * HeadBytes)
        {
            return null;
        }

        var head = file.Peek(0, BodyBytes);
        var body = file.Peek(Math.Max(HeadBytes, (file.Length - BodyBytes) / 2 / type.Bytes * type.Bytes), BodyBytes);
        if (TextBytes(head, body) is > 0 and var textBytes)
        {
            throw file.Fault($"it starts with a header of about {textBytes} bytes of text, not with samples.", $"{Skip} {NoHeader}");
        }

        float[] first = Values(head[..HeadBytes], type.Number), next = Values(file.Peek(HeadBytes, HeadBytes), type.Number);
        float[] later = [.. next, .. Values(body, type.Number)];

        // Read as floating point, a header's whole numbers are subnormal and its other fields often huge.
        static bool IsAbsurd(float value) => float.IsSubnormal(value) || (float.IsFinite(value) && Math.Abs(value) > CaptureLimits.Magnitude);
        if (Array.FindLastIndex(first, IsAbsurd) is >= 0 and var last && Array.FindIndex(first, IsAbsurd) < 16 && !Array.Exists(later, IsAbsurd))
        {
            throw file.Fault(
                $"it starts with a header of {(last + 1) * type.Number.Bytes} bytes or more, whose values are not samples.", $"{Skip} {NoHeader}");
        }

        float largest = next.Where(float.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        int outlier = Array.FindLastIndex(first, value => float.IsFinite(value) && Math.Abs(value) > 4 * largest);
        return largest > 0 && outlier >= 0 && outlier < first.Length / 2
            ? Invariant($"The first {(outlier + 1) * type.Number.Bytes} bytes stand far out from the samples after them, and may be a header. ")
                + $"{Skip} {NoHeader}"
            : null;
    }

    // Samples can be printable too, so the run must be unlikely at the share of such bytes further on, and longer than any run there.
    private static int TextBytes(byte[] head, byte[] body)
    {
        static bool IsText(byte value) => value is (>= 0x20 and < 0x7F) or (byte)'\n' or (byte)'\r' or (byte)'\t';
        int length = head.TakeWhile(IsText).Count(), printable = 0, run = 0, longest = 0;
        foreach (byte value in body)
        {
            run = IsText(value) ? run + 1 : 0;
            (printable, longest) = (printable + Math.Min(1, run), Math.Max(longest, run));
        }

        // A steady or slow signal repeats a few values, which words do not.
        bool isText = length > longest && Math.Pow(Math.Max(0.4, (double)printable / body.Length), length) < 1e-6
            && head.Take(length).Distinct().Count() >= 8
            && head.Take(length).Any(value => value is (byte)' ' or (byte)'\n' or (byte)'=' or (byte)':');
        return !isText ? 0 : head.AsSpan(0, length).LastIndexOf((byte)'\n') is >= 0 and var end && end > length - 16 ? end + 1 : length;
    }

    private static float[] Values(byte[] bytes, NumberType type)
    {
        var values = new float[bytes.Length / type.Bytes];
        type.Decode(bytes.AsSpan(0, values.Length * type.Bytes), values);
        Scaling.Of(type).Apply(values);
        return values;
    }
}
