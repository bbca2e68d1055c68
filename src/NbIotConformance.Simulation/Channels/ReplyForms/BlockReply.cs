using System.Security.Cryptography;
using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels.ReplyForms;

/// <summary>The blocks of one transmission.</summary>
/// <param name="Count">How many.</param>
/// <param name="Bits">In each, without its CRC. A payload is padded with zeros on the right to whole bytes.</param>
public readonly record struct BlockSizes(int Count, int Bits)
{
    public int Bytes => (Bits + 7) / 8;

    /// <summary>None for a channel that is not answered with blocks.</summary>
    public static BlockSizes Of(SignalConfig config) => ChannelModule.Of(config).Reply is BlockReply blocks ? blocks.SizesOf(config) : default;
}

/// <summary>The truth is a payload, and a reply gives each block with its CRC.</summary>
internal class BlockReply(Func<SignalConfig, BlockSizes> sizesOf)
    : ReplyForm(ReplyShape.Blocks, "blocks", ("payload", "the payload that was recorded, or payloadSha256"))
{
    public BlockSizes SizesOf(SignalConfig config) => sizesOf(config);

    /// <summary>The signal with the keys `payload` and `payloadSha256`.</summary>
    public SignalSpec ReadTruth(Fields keys, SignalConfig config)
    {
        var sizes = sizesOf(config);
        var signal = new SignalSpec(config) { Payload = Hex(keys, "payload", sizes.Count * sizes.Bytes) };
        return signal.Payload is null || Truth.Of(signal).Payload.SequenceEqual(signal.Payload)
            ? signal with { PayloadSha256 = Hex(keys, "payloadSha256", SHA256.HashSizeInBytes) }
            : throw keys.Invalid("payload", $"{sizes.Bits} bits in each block, padded with zeros on the right");
    }

    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth)
    {
        var sizes = sizesOf(signal.Config);
        var payload = truth.NewPayload(sizes.Count, sizes.Bytes, signal.Payload is null ? signal.PayloadSha256 : null);
        random.Fill(payload);
        signal.Payload?.CopyTo(payload);
        for (int last = sizes.Bytes - 1; last < payload.Length; last += sizes.Bytes)
        {
            payload[last] &= (byte)(0xFF << ((8 * sizes.Bytes) - sizes.Bits));
        }
    }

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { Payload = truth.Payload.ToArray() };

    public override bool IsDetected(SignalConfig config, ReceiverReply reply) =>
        Blocks(config).All(block => block < reply.BlockCount && reply.CrcOk(block));

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => Blocks(config).All(block => truth.IsIn(reply, block));

    public override string Describe(SignalConfig config, ReceiverReply reply) => IsDetected(config, reply)
        ? $"a good CRC over the payload with SHA-256 {Convert.ToHexStringLower(SHA256.HashData(Replies.Payload(reply)))}"
        : "no block with a good CRC";

    public override JsonNode Write(ReceiverReply reply) => new JsonArray([.. Enumerable.Range(0, reply.BlockCount).Select(block =>
        new JsonObject { ["crcOk"] = reply.CrcOk(block), ["payload"] = Convert.ToHexStringLower(reply.Payload(block)) })]);

    public override void FillWrong(SignalConfig config, Truth? truth, ReceiverReply reply)
    {
        foreach (int block in Blocks(config))
        {
            reply.AddBlock(crcOk: truth is null, truth is null ? [] : [.. truth.Block(block).ToArray().Select(bits => (byte)~bits)]);
        }
    }

    protected static byte[]? Hex(Fields keys, string key, int bytes)
    {
        if (!keys.Has(key))
        {
            return null;
        }

        string allowed = $"{2 * bytes} hexadecimal digits";
        string digits = string.Concat(keys.Text(key, allowed: allowed).Where(letter => !char.IsWhiteSpace(letter)));
        digits = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits;
        return digits.Length == 2 * bytes && digits.All(char.IsAsciiHexDigit) ? Convert.FromHexString(digits) : throw keys.Invalid(key, allowed);
    }

    private IEnumerable<int> Blocks(SignalConfig config) => Enumerable.Range(0, sizesOf(config).Count);
}
