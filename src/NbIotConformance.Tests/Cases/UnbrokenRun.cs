using MathNet.Numerics.Distributions;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Cases;

/// <summary>
/// Throughput as a laboratory measures it: block after block through one ETU channel at 1 Hz that is never drawn again.
/// It has its own fading, SNR scale and HARQ loop, and shares only the waveform and the white noise with the harness.
/// </summary>
internal sealed class UnbrokenRun
{
    private const int RateHz = SampleRates.LowestHz, Antennas = 2, Rays = 48, HeldSamples = RateHz / 200;
    private const double PauseS = 0.02;

    // TS 36.104 Table B.2-4.
    private static readonly (double DelayUs, double Db)[] Taps =
        [(0, -1), (0.05, -1), (0.12, -1), (0.2, 0), (0.23, 0), (0.5, 0), (1.6, -3), (2.3, -5), (5, -7)];

    private readonly Npusch1Config[] grants;
    private readonly Truth truth = new();
    private readonly Iq[][][] delayed;
    private readonly (double Hz, double Turns)[,][] rays = new (double, double)[Antennas, Taps.Length][];
    private readonly double[] amplitudes;
    private readonly RandomStream noise;
    private readonly int length;

    public UnbrokenRun(SignalSpec signal, double snrDb, int seed)
    {
        var grant = (Npusch1Config)signal.Config;
        var random = new Random(seed);
        noise = new RandomStream(seed);
        truth.Draw(signal, noise);
        grants = [grant, grant with { Rv = 2 }];
        length = (int)Math.Ceiling(Transmitter.WindowTs(grant) * (RateHz / 30.72e6));
        delayed = [.. grants.Select(version => Taps.Select(tap => Delayed(version, tap.DelayUs)).ToArray())];
        double power = Math.Pow(10, snrDb / 10) * grant.Tones * grant.SpacingHz / RateHz / Taps.Sum(tap => Math.Pow(10, tap.Db / 10));
        amplitudes = [.. Taps.Select(tap => Math.Sqrt(power * Math.Pow(10, tap.Db / 10) / Rays))];
        for (int i = 0; i < rays.Length; i++)
        {
            rays[i % Antennas, i / Antennas] = [.. Enumerable.Range(0, Rays)
                .Select(ray => (Math.Cos(Math.PI * (ray + ContinuousUniform.Sample(random, 0, 1)) / Rays), random.NextDouble()))];
        }
    }

    /// <summary>Blocks delivered over transmissions, with its standard error from 25 stretches of the run.</summary>
    public (double Value, double Error) Measure(int transmissions)
    {
        var (receiver, reply, samples) = (BuiltInReceivers.Create(), new ReceiverReply(), new Iq[Antennas * length]);
        double periodS = (Transmitter.DurationTs(grants[0]) / 30.72e6) + PauseS;
        var delivered = new double[transmissions];
        for (int turn = 0, attempt = 0; turn < transmissions; turn++)
        {
            Fill(samples, delayed[attempt % 2], turn * periodS);
            reply.Clear();
            receiver.Receive(new ReceiverRequest(grants[attempt % 2], RateHz, Antennas, samples, newData: attempt == 0), reply);
            delivered[turn] = reply.CrcOk(0) && reply.Payload(0).SequenceEqual(truth.Block(0)) ? 1 : 0;
            attempt = reply.CrcOk(0) ? 0 : (attempt + 1) % 4;
        }

        var means = delivered.Chunk(transmissions / 25).Select(stretch => stretch.Average()).ToList();
        return (delivered.Average(), MathNet.Numerics.Statistics.Statistics.StandardDeviation(means) / Math.Sqrt(means.Count));
    }

    private Iq[] Delayed(Npusch1Config grant, double delayUs)
    {
        var samples = new Iq[length];
        new Synthesizer().Add(new Transmitter().Build(grant, truth), new Arrival(FadingChannel.Ideal()) { DelayUs = delayUs }, RateHz, samples);
        return samples;
    }

    private void Fill(Iq[] samples, Iq[][] copies, double startS)
    {
        Array.Clear(samples);
        for (int start = 0; start < length; start += HeldSamples)
        {
            int count = Math.Min(HeldSamples, length - start);
            double atS = startS + ((start + (count / 2.0)) / RateHz);
            for (int i = 0; i < rays.Length; i++)
            {
                var (tap, antenna) = Math.DivRem(i, Antennas);
                Iq gain = default;
                foreach (var (hz, turns) in rays[antenna, tap])
                {
                    gain += Iq.FromTurns(((hz * atS) + turns) % 1);
                }

                IqMath.MultiplyAdd(
                    copies[tap].AsSpan(start, count), gain * (float)amplitudes[tap], samples.AsSpan((antenna * length) + start, count));
            }
        }

        GaussianNoise.Add(samples, 1, noise);
    }
}
