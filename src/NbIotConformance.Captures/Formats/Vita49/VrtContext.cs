using System.Buffers.Binary;
using System.Numerics;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Vita49;

/// <summary>What the context packets of a VITA 49 stream say of its samples (ANSI/VITA 49.2 9.1).</summary>
internal sealed record VrtContext
{
    private const int Bandwidth = 29, RfFrequency = 27, SampleRate = 21, PayloadFormat = 15;

    // Frequencies are fixed-point numbers with 20 bits after the point.
    private const double UnitsPerHz = 1 << 20;

    // Each of these bits of the first indicator word announces a further one. The last also changes the size of every field.
    private const uint FurtherIndicators = 0b1110, FieldAttributes = 1 << 7;

    public double? SampleRateHz { get; init; }

    public double? CentreFrequencyHz { get; init; }

    public double? BandwidthHz { get; init; }

    /// <summary>The first word of the payload format field.</summary>
    public uint? Format { get; init; }

    // The words of the fields of indicator bits 30 down to 15.
    private static ReadOnlySpan<byte> FieldWords => [1, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 1, 1, 2, 1, 2];

    /// <summary>The sample type of <see cref="Format"/>. Null for polar samples, items with tags, and widths that are not whole bytes.</summary>
    public SampleType? Type
    {
        get
        {
            uint format = Format ?? 0, form = (format >> 29) & 3;
            int itemBits = (int)(format & 63) + 1, packedBits = (int)((format >> 6) & 63) + 1;
            char? kind = ((format >> 24) & 31, itemBits) switch
            {
                (0, 8 or 16 or 32) => 'i',
                (16, 8 or 16 or 32) => 'u',
                (14, 32) or (15, 64) => 'f',
                _ => null,
            };
            return kind is { } known && form <= 1 && packedBits == itemBits
                ? new SampleType(new NumberType(known, itemBits / 8, BigEndian: itemBits > 8), IsComplex: form == 1)
                : null;
        }
    }

    /// <summary>This context with the fields of a further packet's payload. A field that the packet cuts short is ignored.</summary>
    public VrtContext With(ReadOnlySpan<byte> payload)
    {
        uint indicators = payload.Length >= VrtPacket.WordBytes ? BinaryPrimitives.ReadUInt32BigEndian(payload) : 0;
        int at = VrtPacket.WordBytes * (1 + BitOperations.PopCount(indicators & FurtherIndicators));
        var context = this;
        for (int bit = 30; bit >= PayloadFormat && (indicators & FieldAttributes) == 0; bit--)
        {
            int bytes = (int)((indicators >> bit) & 1) * FieldWords[30 - bit] * VrtPacket.WordBytes;
            if (bytes == sizeof(long) && at + bytes <= payload.Length)
            {
                context = context.WithField(bit, BinaryPrimitives.ReadInt64BigEndian(payload[at..]));
            }

            at += bytes;
        }

        return context;
    }

    private VrtContext WithField(int bit, long value) => bit switch
    {
        Bandwidth when value > 0 => this with { BandwidthHz = value / UnitsPerHz },
        RfFrequency => this with { CentreFrequencyHz = value / UnitsPerHz },
        SampleRate when value > 0 => this with { SampleRateHz = value / UnitsPerHz },
        PayloadFormat => this with { Format = (uint)(value >>> 32) },
        _ => this,
    };
}
