using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.IntegralTransforms;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Vectors.Golden;

/// <summary>A stored request with its right answer.</summary>
/// <param name="Name">Also the name of its recording.</param>
/// <param name="Signal">Without truth, the recording is noise alone.</param>
/// <param name="Antennas">How many it holds.</param>
/// <param name="ToaUs">The arrival of an NPRACH preamble.</param>
public sealed record NoisyInput(string Name, SignalSpec Signal, int Antennas, double ToaUs)
{
    public const int StoredRateHz = SampleRates.LowestHz;

    /// <summary>Of the noise in a stored input, in steps of its 16-bit values.</summary>
    public const float NoiseRms = 1024;

    public static string DataFile(string name) => $"inputs/{name}.sigmf-data";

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
        return [.. tracks.SelectMany(track => Widen(track, sampleRateHz / StoredRateHz, random)).Select(sample => (Iq)sample)];
    }

    /// <summary>What is wrong with a reply, or null.</summary>
    public string? Judge(ReceiverReply reply, double toleranceUs)
    {
        var right = new ReceiverReply { HarqAck = Signal.HarqAck ?? HarqAck.Dtx };
        if (Signal.Preamble is { } preamble)
        {
            right.AddDetection(preamble, ToaUs);
        }

        foreach (byte[] block in Signal is { Payload: { } payload, Config: Npusch1Config grant } ? payload.Chunk(grant.TbsBits / 8) : [])
        {
            right.AddBlock(crcOk: true, block);
        }

        var channel = Signal.Config.Channel;
        string given = Replies.ToJson(channel, reply).ToJsonString(), expected = Replies.ToJson(channel, right).ToJsonString();

        // The standard limits only how often silence is read as an ACK; it may be read as a NACK.
        bool isRight = given == expected
            || (reply.Detections is [var only] && only.Preamble == Signal.Preamble && Math.Abs(only.ToaUs - ToaUs) <= toleranceUs)
            || (channel == UplinkChannel.Npusch2 && !Signal.HasTruth && reply.HarqAck == HarqAck.Nack);
        return isRight ? null : $"the answer is {given}, and should be {expected}";
    }

    // Keeps the stored spectrum and fills the rest of the wider band with noise of the same density, since receivers may count on white noise.
    private static Complex[] Widen(Complex[] track, int factor, RandomStream random)
    {
        if (factor == 1)
        {
            return track;
        }

        Fourier.Forward(track);
        var noise = Enumerable.Range(0, track.Length * factor).Select(_ => new Complex(random.NextNormal(), random.NextNormal()) / Math.Sqrt(2));
        Complex[] wide = [.. noise];
        int positive = (track.Length + 1) / 2;
        track.AsSpan(0, positive).CopyTo(wide);
        track.AsSpan(positive).CopyTo(wide.AsSpan(wide.Length - (track.Length - positive)));
        Fourier.Inverse(wide);
        return wide;
    }
}
