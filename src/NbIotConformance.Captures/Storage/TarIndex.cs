using System.Globalization;
using System.Text;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Captures.Storage;

/// <summary>Finds the plain files in a tar archive, to be read in place. Nothing is extracted, and links are left out.</summary>
/// <remarks>System.Formats.Tar allocates whatever length an extended header claims, so it cannot be given a stranger's file.</remarks>
internal static class TarIndex
{
    private const int BlockBytes = 512;
    private const int LongestExtension = 1 << 16;

    public static bool IsTar(ReadOnlySpan<byte> header)
    {
        if (header.Length < BlockBytes)
        {
            return false;
        }

        long sum = 0;
        for (int i = 0; i < BlockBytes; i++)
        {
            sum += i is >= 148 and < 156 ? ' ' : header[i];
        }

        return Number(header[148..156]) == sum;
    }

    /// <summary>Each file by its path in the archive. A later copy replaces an earlier one.</summary>
    public static Dictionary<string, ByteRegion> Read(ByteRegion archive)
    {
        var members = new Dictionary<string, ByteRegion>();
        var extended = new Dictionary<string, string>();
        long offset = 0;
        for (int count = 0; offset < archive.Length; count++)
        {
            var header = archive.Peek(offset, BlockBytes);
            if (!header.AsSpan().ContainsAnyExcept((byte)0))
            {
                break;
            }

            if (!IsTar(header))
            {
                throw archive.Fault($"there is no valid tar header at byte {offset}.", "The archive is damaged, or is not a tar file.");
            }

            CheckCount(archive, count + 1);
            offset += BlockBytes + ((ReadMember(archive, offset, header, extended, members) + BlockBytes - 1) / BlockBytes * BlockBytes);
        }

        return members;
    }

    public static void CheckCount(ByteRegion archive, int members)
    {
        if (members > CaptureLimits.Parts)
        {
            throw archive.Fault($"the archive has more members than the limit of {CaptureLimits.Parts}.", "");
        }
    }

    /// <summary>Such a member could do no harm here, but it would when the user unpacks the archive.</summary>
    public static string CheckPath(ByteRegion archive, string path) => path.StartsWith('/') || path.Split('/', '\\').Contains("..")
        ? throw archive.Fault($"the member {Quoting.Quote(path)} reaches outside the archive's folder. Pack it again with relative paths.")
        : path;

    // Returns the length of the member's data.
    private static long ReadMember(
        ByteRegion archive, long offset, byte[] header, Dictionary<string, string> extended, Dictionary<string, ByteRegion> members)
    {
        string prefix = header.AsSpan(257).StartsWith("ustar\0"u8) ? Text(header.AsSpan(345, 155)) : "";
        string name = extended.GetValueOrDefault("path") ?? (prefix.Length > 0 ? prefix + "/" : "") + Text(header.AsSpan(0, 100));
        long size = long.TryParse(extended.GetValueOrDefault("size"), CultureInfo.InvariantCulture, out long large)
            ? large
            : Number(header.AsSpan(124, 12));
        var data = archive.Slice(offset + BlockBytes, size, $"the member {Quoting.Quote(name)}");
        extended.Clear();
        switch ((char)header[156])
        {
            case 'L':
                extended["path"] = Text(data.Peek(0, LongestExtension));
                break;
            case 'x':
                // Each record is "length key=value\n".
                foreach (string[] record in Text(data.Peek(0, LongestExtension)).Split('\n').Select(line => line.Split(' ', 2)[^1].Split('=', 2)))
                {
                    extended[record[0]] = record[^1];
                }

                break;
            case '0' or '\0' or '7':
                members[CheckPath(archive, name)] = data with { Name = $"{archive.Name}, member {Quoting.Quote(name)}" };
                break;
        }

        return size;
    }

    private static string Text(ReadOnlySpan<byte> field) =>
        Encoding.UTF8.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field);

    // Octal digits, or GNU's binary form. Anything else is -1.
    private static long Number(ReadOnlySpan<byte> field)
    {
        if (field[0] == 0x80)
        {
            return System.Buffers.Binary.BinaryPrimitives.ReadInt64BigEndian(field[^8..]);
        }

        string digits = Text(field).Trim();
        return digits.All(digit => digit is >= '0' and <= '7') ? digits.Aggregate(0L, (value, digit) => (value * 8) + digit - '0') : -1;
    }
}
