using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>Blocks on a downlink carrier, whose other traffic is drawn apart from them so that it says nothing of the payload.</summary>
internal class CarrierReply(Func<SignalConfig, BlockSizes> sizesOf) : BlockReply(sizesOf)
{
    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth)
    {
        DrawPayload(signal, random, truth);
        truth.OcngSeed = signal.OcngSeed ?? (long)random.NextBits();
    }

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => base.WithTruth(config, truth) with { OcngSeed = truth.OcngSeed };

    protected virtual void DrawPayload(SignalSpec signal, RandomStream random, Truth truth) => base.DrawTruth(signal, random, truth);
}

/// <summary>One DCI.</summary>
internal sealed class DciReply() : CarrierReply(config => new(Count: 1, ((NpdcchConfig)config).DciBits))
{
    public override bool HasNoiseOnlyTrials => true;

    public override bool IsDetected(SignalConfig config, ReceiverReply reply) => reply.BlockCount > 0 && reply.CrcOk(0);

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => truth.IsIn(reply, block: 0);

    protected override void DrawPayload(SignalSpec signal, RandomStream random, Truth truth)
    {
        if (signal is { HasTruth: false, Config: NpdcchConfig { DciBits: >= DciN1.ShortestBits } control })
        {
            DciN1.Draw(control, random, truth.NewPayload(blocks: 1, SizesOf(control).Bytes, sha256: null));
        }
        else
        {
            base.DrawPayload(signal, random, truth);
        }
    }
}

/// <summary>A MIB for each TTI, of which a receiver needs any one (TS 36.101 V19.6.0 8.12.3). The key `payload` gives the first.</summary>
internal sealed class MibReply() : CarrierReply(config => new(((NpbchConfig)config).Ttis, Mib.Bits))
{
    private const byte LastByteMask = 0xC0;

    public static SignalSpec ReadFirstMib(Fields keys, NpbchConfig config) => Hex(keys, "payload", Mib.Bytes) switch
    {
        [.., var last] when (last & ~LastByteMask) != 0 => throw keys.Invalid("payload", $"{Mib.Bits} bits, padded with zeros on the right"),
        var mib => new(config) { Payload = mib },
    };

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) =>
        base.WithTruth(config, truth) with { Payload = truth.Block(0).ToArray() };

    public override bool IsDetected(SignalConfig config, ReceiverReply reply) => HasGoodBlock(config, reply, truth: null);

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => HasGoodBlock(config, reply, truth);

    // All but the frame number is random, since the keys that a receiver is told would otherwise give away most of a MIB.
    protected override void DrawPayload(SignalSpec signal, RandomStream random, Truth truth)
    {
        var config = (NpbchConfig)signal.Config;
        var mibs = truth.NewPayload(config.Ttis, Mib.Bytes, sha256: null);
        random.Fill(mibs[..Mib.Bytes]);
        mibs[Mib.Bytes - 1] &= LastByteMask;
        Mib.SetFrame(mibs, (config.Frame + Math.Sign(config.Subframe)) % FrameClock.Frames);
        signal.Payload?.AsSpan(0, Mib.Bytes).CopyTo(mibs);
        for (; mibs.Length > Mib.Bytes; mibs = mibs[Mib.Bytes..])
        {
            mibs[..Mib.Bytes].CopyTo(mibs[Mib.Bytes..]);
            Mib.Advance(mibs[Mib.Bytes..]);
        }
    }

    // A receiver may leave out the TTIs that it did not decode, so a MIB counts at any place.
    private static bool HasGoodBlock(SignalConfig config, ReceiverReply reply, Truth? truth)
    {
        int ttis = ((NpbchConfig)config).Ttis;
        for (int block = 0; block < Math.Min(ttis, reply.BlockCount); block++)
        {
            for (int tti = 0; tti < ttis && reply.CrcOk(block); tti++)
            {
                if (truth is null || reply.Payload(block).SequenceEqual(truth.Block(tti)))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
