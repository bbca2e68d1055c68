using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.IntegralTransforms;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Vectors.Golden;

/// <summary>A stored request with its right answer.</summary>
/// <param name="Name">Also the name of its recording.</param>
/// <param name="Signal">Without truth, the recording is noise alone.</param>
/// <param name="Antennas">How many it holds.</param>
/// <param name="ToaUs">The arrival of a preamble.</param>
public sealed record NoisyInput(string Name, SignalSpec Signal, int Antennas, double ToaUs)
{
    public const int StoredRateHz = SampleRates.LowestHz;

    /// <summary>Of the noise in a stored input, in steps of its 16-bit values.</summary>
    public const float NoiseRms = 1024;

    private const int MostPadding = 4096;

    /// <summary>The links have a folder each, since a folder can be run as cases and no equipment receives both.</summary>
    public string DataFile => $"{(ChannelModule.Of(Signal.Config).IsDownlink ? "downlink-inputs" : "inputs")}/{Name}.sigmf-data";

    /// <summary>From one antenna after another to SigMF's ci16_le.</summary>
    public static byte[] Encode(Iq[] samples, int antennas)
    {
        var steps = Enumerable.Range(0, samples.Length).Select(i => samples[(i % antennas * (samples.Length / antennas)) + (i / antennas)]);
        short[] values = [.. steps.SelectMany(sample => new[] { sample.I, sample.Q }).Select(value => checked((short)MathF.Round(value)))];
        return MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
    }

    /// <summary>The request's samples at a receiver's rate, with noise of power 1.</summary>
    public Iq[] Decode(byte[] data, int sampleRateHz)
    {
        short[] values = MemoryMarshal.Cast<byte, short>(data).ToArray();
        Complex[] steps = [.. values.Chunk(2).Select(pair => new Complex(pair[0], pair[^1]) / NoiseRms)];
        var tracks = Enumerable.Range(0, Antennas).Select(antenna => steps.Where((_, index) => index % Antennas == antenna).ToArray());
        var random = new RandomStream(seed: 1, RandomStream.StreamOf(Name));
        return [.. tracks.SelectMany(track => Resample(track, sampleRateHz, random)).Select(sample => (Iq)sample)];
    }

    /// <summary>What is wrong with a reply, or null.</summary>
    public string? Judge(ReceiverReply reply, double toleranceUs)
    {
        var right = new ReceiverReply { HarqAck = Signal.HarqAck ?? HarqAck.Dtx };
        if (Signal.Preamble is { } preamble)
        {
            right.AddDetection(preamble, ToaUs);
        }

        foreach (byte[] block in Signal.Payload?.Chunk(BlockSizes.Of(Signal.Config).Bytes) ?? [])
        {
            right.AddBlock(crcOk: true, block);
        }

        string given = Replies.ToJson(Signal.Config, reply).ToJsonString(), expected = Replies.ToJson(Signal.Config, right).ToJsonString();

        // The standard limits only how often silence is read as an ACK; it may be read as a NACK.
        bool isRight = given == expected
            || (reply.Detections is [var only] && only.Preamble == Signal.Preamble && Math.Abs(only.ToaUs - ToaUs) <= toleranceUs)
            || (Replies.FormOf(Signal.Config).Shape == ReplyShape.HarqAck && !Signal.HasTruth && reply.HarqAck == HarqAck.Nack)
            || (Replies.FormOf(Signal.Config).HasCrc && !Signal.HasTruth && !Replies.IsDetected(Signal.Config, reply));
        return isRight ? null : $"the answer is {given}, and should be {expected}";
    }

    // Keeps the stored spectrum and fills the rest of a wider band with noise of the same density, since receivers may count on white noise.
    private static Complex[] Resample(Complex[] track, int sampleRateHz, RandomStream random)
    {
        if (sampleRateHz == StoredRateHz)
        {
            return track;
        }

        // Both transforms must span the same time, so the track is padded to where a sample of each rate nearly coincides.
        long Misfit(int count) => Math.Abs(((((long)count * sampleRateHz) + (StoredRateHz / 2)) % StoredRateHz) - (StoredRateHz / 2));
        int length = track.Length, padded = Enumerable.Range(length, MostPadding).MinBy(Misfit);
        Array.Resize(ref track, padded);
        Fourier.Forward(track);
        Complex[] other = [.. Enumerable.Range(0, (int)Math.Round((double)padded * sampleRateHz / StoredRateHz))
            .Select(_ => new Complex(random.NextNormal(), random.NextNormal()) / Math.Sqrt(2))];
        int kept = Math.Min(padded, other.Length), positive = (kept + 1) / 2;
        track.AsSpan(0, positive).CopyTo(other);
        track.AsSpan(^(kept - positive)).CopyTo(other.AsSpan(^(kept - positive)));
        Fourier.Inverse(other);
        return other[..(int)Math.Min(other.Length, Math.Ceiling((double)length * sampleRateHz / StoredRateHz))];
    }
}
