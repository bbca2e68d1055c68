using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats;

/// <summary>Judges which sample type a stretch of bytes most likely holds.</summary>
/// <remarks>
/// Read rightly, a signal is smooth or stays well inside its type's range; read wrongly, its bytes are scrambled.
/// So the likeliest type is the one under which a Gaussian model describes the bytes in the fewest bits.
/// </remarks>
internal static class SampleTypeGuess
{
    private const int Places = 8;

    // Whole samples of every type, 24-bit ones included.
    private const int GroupBytes = 48;
    private const int BytesAtEach = 85 * GroupBytes;
    private const int FewestBytes = 1000;
    private const double ClearBitsPerByte = 0.4;

    private static readonly NumberType[] Common =
        [new('f', 4), new('i', 2), new('i', 1), new('u', 1), new('f', 8), new('i', 2, BigEndian: true), new('f', 4, BigEndian: true), new('i', 4)];

    /// <summary>A warning if another type explains the data clearly better than the stated one, or else null.</summary>
    /// <param name="stated">The type that the name, the header or the user gives.</param>
    /// <param name="data">The samples.</param>
    /// <param name="option">The option that sets the type of this kind of file.</param>
    public static string? Doubt(SampleType stated, ByteRegion data, string option)
    {
        var bytes = Excerpts(data);
        if (bytes.Length < FewestBytes)
        {
            return null;
        }

        // Another type is credited with a grid only where the stated one is, and only for many levels, since a few fit some grid by chance.
        var (statedBits, hasGrid) = BitsPerByte(bytes, stated.Number, fewestLevels: 4, isStated: true);
        var (best, leastBits) = (stated, Math.Min(8, statedBits) - ClearBitsPerByte);
        foreach (var type in Common)
        {
            if (type != stated.Number && BitsPerByte(bytes, type, hasGrid ? 100 : int.MaxValue).Bits is var bits && bits < leastBits)
            {
                (best, leastBits) = (stated with { Number = type }, bits);
            }
        }

        return best == stated ? null : $"Implausible sample type: the bytes look like {best.Name}, not {stated.Name}. Try {option} {best.Name}.";
    }

    // Silence, NaN and any other constant filler say nothing of the type.
    private static byte[] Excerpts(ByteRegion data)
    {
        long stride = Math.Max(BytesAtEach, data.Length / Places / GroupBytes * GroupBytes);
        using var kept = new MemoryStream();
        for (int place = 0; place < Places && place * stride < data.Length; place++)
        {
            for (Span<byte> rest = data.Peek(place * stride, BytesAtEach); rest.Length >= GroupBytes; rest = rest[GroupBytes..])
            {
                var group = rest[..GroupBytes];
                kept.Write(group.StartsWith(group[(GroupBytes / 2)..]) || group.StartsWith(group[(2 * GroupBytes / 3)..]) ? [] : group);
            }
        }

        return kept.ToArray();
    }

    private static (double Bits, bool HasGrid) BitsPerByte(byte[] bytes, NumberType type, int fewestLevels, bool isStated = false)
    {
        var all = new float[bytes.Length / type.Bytes];
        type.Decode([.. bytes], all);

        // A stray NaN is a fault of its own, and says nothing of the type.
        var values = Array.FindAll(all, float.IsFinite);
        double width = values.Length < 0.97 * all.Length ? 0 : Math.Sqrt(Math.Tau * Math.E) * Math.Min(Spread(values, 2), Spread(values, 16)),
            bits = 0;
        if (width is < 1e-20 or > 1e20)
        {
            return (double.PositiveInfinity, false);
        }

        double grid = GridStep(values, fewestLevels);
        if (grid > 0 || type.IsInteger)
        {
            return (Math.Log2(1 + (width / Math.Max(grid, type.IsInteger ? (isStated ? UsualStep(bytes, type) : 1) : 0))) / type.Bytes,
                grid > 1 || !type.IsInteger);
        }

        double precision = Math.ScaleB(1, type.Bytes == 4 ? -23 : -52);
        foreach (float value in values)
        {
            bits += Math.Log2(1 + (width / (precision * (value == 0 ? width : Math.Abs(value)))));
        }

        return (bits / values.Length / type.Bytes, false);
    }

    // Integers that were widened, or made from single precision, end in zero bits. This is 2 to the power of those that 9 in 10 have.
    private static double UsualStep(byte[] bytes, NumberType type)
    {
        int zeroBits = 0, count = bytes.Length / type.Bytes;
        for (; zeroBits < 8 * (type.Bytes - 1); zeroBits++)
        {
            int set = 0;
            for (int at = type.BigEndian ? type.Bytes - 1 - (zeroBits / 8) : zeroBits / 8; at < bytes.Length; at += type.Bytes)
            {
                set += (bytes[at] >> (zeroBits % 8)) & 1;
            }

            if (set > count / 10)
            {
                break;
            }
        }

        return Math.ScaleB(1, zeroBits);
    }

    // Around the mean, or around the value that many places back, whichever is less. A test tone repeats after 16.
    private static double Spread(float[] values, int lag)
    {
        double sum = 0, squares = 0, steps = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = (double)values[i] - values[0], step = i < lag ? 0 : (double)values[i] - values[i - lag];
            (sum, squares, steps) = (sum + value, squares + (value * value), steps + (step * step));
        }

        return Math.Sqrt(Math.Max(0, Math.Min(squares - (sum * sum / values.Length), steps)) / values.Length);
    }

    // A 12-bit converter's values lie on a grid, however they were shifted or scaled into a wider type. Zero if these do not.
    private static double GridStep(float[] values, int fewestLevels)
    {
        const int Looked = 1024;
        const double MostLevels = 1 << 17, OffGrid = 0.1;
        var sorted = values[..Math.Min(Looked, values.Length)];
        Array.Sort(sorted);
        var (least, levels) = (double.PositiveInfinity, 1);
        for (int i = 1; i < sorted.Length; i++)
        {
            (least, levels) = sorted[i] > sorted[i - 1] ? (Math.Min(least, (double)sorted[i] - sorted[i - 1]), levels + 1) : (least, levels);
        }

        bool isGrid = levels >= fewestLevels && ((double)sorted[^1] - sorted[0]) / least < MostLevels;
        for (int i = 1; isGrid && i < sorted.Length; i++)
        {
            double steps = ((double)sorted[i] - sorted[i - 1]) / least;
            isGrid = Math.Abs(steps - Math.Round(steps)) < OffGrid + (1e-3 * steps);
        }

        return isGrid ? least : 0;
    }
}
