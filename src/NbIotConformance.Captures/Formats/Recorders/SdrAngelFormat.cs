using System.Buffers.Binary;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Recorders;

/// <summary>SDRangel's .sdriq: the rate, the frequency, a time, the sample size and a CRC in 32 bytes, then 16 bits, or 24 bits in 32.</summary>
internal sealed class SdrAngelFormat : CaptureFormat
{
    private const int HeaderBytes = 32, FrequencyAt = 4, BitsAt = 20, CrcAt = 28;

    public override IReadOnlyList<string> Extensions { get; } = [".sdriq"];

    protected override bool TakesForcedFormat => true;

    protected override bool HasSignature(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderBytes && Word(start, BitsAt) is 16 or 24 && Word(start, CrcAt) == Crc32(start[..CrcAt]);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var header = file.ReadBytes(0, HeaderBytes, "the header");
        bool isWide = Word(header, BitsAt) == 24;
        var stated = new SampleType(new NumberType('i', isWide ? 4 : 2));
        if (!HasSignature(header))
        {
            throw file.Fault("the SDRangel header is damaged, or is of an early version without a CRC. "
                + $"To read the samples without it, give their rate and --skip-bytes {HeaderBytes} --format {stated.Name}.");
        }

        var type = BareSamples.TypeOf(stated, options);
        Scaling? scaling = isWide && type == stated ? new Scaling(0, 1f / (1 << 23)) : null;
        return BareSamples.Read("SDRangel", [file.From(HeaderBytes)], type, 1, scaling: scaling) with
        {
            SampleRateHz = Word(header, 0) is > 0 and var rateHz ? rateHz : null,
            CentreFrequencyHz = BinaryPrimitives.ReadUInt64LittleEndian(header.AsSpan(FrequencyAt)),
        };
    }

    private static uint Word(ReadOnlySpan<byte> header, int offset) => BinaryPrimitives.ReadUInt32LittleEndian(header[offset..]);

    // The CRC of IEEE 802.3, least significant bit first.
    private static uint Crc32(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
            }
        }

        return ~crc;
    }
}
