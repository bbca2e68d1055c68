using MathNet.Numerics.Statistics;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats;

/// <summary>Judges which sample type a headerless file most likely holds.</summary>
/// <remarks>
/// Read rightly, a signal is smooth or stays well inside its type's range; read wrongly, its bytes are scrambled.
/// So the likeliest type is the one under which a Gaussian model describes the bytes in the fewest bits.
/// </remarks>
internal static class SampleTypeGuess
{
    private const int Places = 8;
    private const int BytesAtEach = 4096;
    private const int GroupBytes = 16;
    private const int FewestBytes = 1024;
    private const double ClearBitsPerByte = 0.4;

    private static readonly SampleType[] Common =
        [.. ((string[])["cf32", "sc16", "cs8", "cu8", "cf64", "ci16_be", "cf32_be", "ci32_le"]).Select(name => SampleType.Find(name)!)];

    /// <summary>A type that explains the file clearly better than the stated one, or null.</summary>
    public static SampleType? LikelierThan(SampleType stated, ByteRegion file)
    {
        // Silence is the same in every type.
        long stride = Math.Max(BytesAtEach, file.Length / Places / GroupBytes * GroupBytes);
        byte[] bytes =
        [
            .. Enumerable.Range(0, Places).Where(place => place * stride < file.Length)
                .SelectMany(place => file.Peek(place * stride, BytesAtEach).Chunk(GroupBytes))
                .Where(group => group.Length == GroupBytes && group.AsSpan().ContainsAnyExcept((byte)0)).SelectMany(group => group),
        ];
        if (bytes.Length < FewestBytes)
        {
            return null;
        }

        var (best, bits) = Common.Select(type => (type, Bits: BitsPerByte(bytes, type.Number))).MinBy(guess => guess.Bits);
        return bits < Math.Min(8, BitsPerByte(bytes, stated.Number)) - ClearBitsPerByte ? best : null;
    }

    private static double BitsPerByte(byte[] bytes, NumberType type)
    {
        var values = new float[bytes.Length / type.Bytes];
        type.Decode([.. bytes], values);

        // A stray NaN is a fault of its own, and says nothing of the type.
        var finite = values.Where(float.IsFinite).Select(value => (double)value).ToArray();
        if (finite.Length < 0.99 * values.Length)
        {
            return double.PositiveInfinity;
        }

        double spread =
            Math.Min(finite.PopulationStandardDeviation(), finite.Zip(finite.Skip(2), (before, after) => after - before).RootMeanSquare());
        double width = Math.Sqrt(Math.Tau * Math.E) * spread;
        int fractionBits = type.Bytes == 4 ? 23 : 52;
        double Step(double value) => type.IsInteger ? 1 : Math.ScaleB(value == 0 ? width : Math.Abs(value), -fractionBits);
        return width == 0 ? 0 : finite.Average(value => Math.Log2(1 + (width / Step(value)))) / type.Bytes;
    }
}
