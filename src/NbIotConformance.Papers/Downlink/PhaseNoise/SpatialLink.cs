using System.Numerics;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>
/// One LTE subframe at 3 MHz with two uncoded 16QAM streams, of power 1 together. The two antennas share an oscillator,
/// whose Wiener phase turns their samples and runs on through the prefixes.
/// </summary>
internal sealed class SpatialLink(ChannelModel model)
{
    public const int Antennas = 2;

    private readonly DownlinkChannel channel = new(Carrier, model, Antennas);
    private readonly Ofdm ofdm = new(Carrier);
    private readonly Grid sent = new(Carrier.Ports, Carrier.Subcarriers), expected = new(Antennas, Carrier.Subcarriers);
    private readonly SampledReception noiseless = new(Carrier);
    private readonly Iq[] oscillator = new Iq[Carrier.Samples], noise = new Iq[Carrier.FftSize];
    private readonly Complex[] spectrum = new Complex[Carrier.FftSize];

    public static Qam Qam { get; } = new(bitsPerSymbol: 4, power: 0.5);

    /// <summary>The paper's pilots are the corners of the constellation.</summary>
    public static Carrier Carrier { get; } = Carrier.Lte(blocks: 15, pilotAmplitude: Qam.Levels[^1] * MathF.Sqrt(2));

    /// <summary>With phase noise.</summary>
    public SampledReception Impaired { get; } = new(Carrier);

    /// <summary>The same data, channel and noise through a perfect oscillator.</summary>
    public SampledReception Clean { get; } = new(Carrier);

    /// <summary>The true channel. The oscillator starts the subframe at phase 0.</summary>
    public Grid Response => channel.Response;

    /// <summary>The true channel times each symbol's common phase error.</summary>
    public Grid Effective { get; } = new(Antennas * Carrier.Ports, Carrier.Subcarriers);

    /// <summary>Draws the data and the channel.</summary>
    public void Draw(RandomStream random)
    {
        Carrier.WritePilots(sent);
        sent.CopyTo(Impaired.Reception.Known);
        sent.CopyTo(Clean.Reception.Known);
        foreach (var element in Carrier.Data)
        {
            ulong bits = random.NextBits();
            sent[0, element] = new Iq(Qam.Levels[bits & 3], Qam.Levels[(bits >> 2) & 3]);
            sent[1, element] = new Iq(Qam.Levels[(bits >> 4) & 3], Qam.Levels[(bits >> 6) & 3]);
        }

        channel.Draw(random);
        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            channel.Evaluate(symbol);
            for (int antenna = 0; antenna < Antennas; antenna++)
            {
                DownlinkChannel.Apply(Response, sent, antenna, symbol, expected.Row(antenna, symbol));
                ofdm.Modulate(expected.Row(antenna, symbol), noiseless.Samples(antenna, symbol));
            }
        }
    }

    /// <summary>Draws the phase noise and the thermal noise, whose power is given for one element.</summary>
    public void Send(double betaHz, double noisePower, RandomStream random)
    {
        RadioImpairments.FillOscillator(oscillator, Carrier.SampleRateHz, linewidthHz: 2 * betaHz, random);
        Impaired.Reception.NoisePower = Clean.Reception.NoisePower = noisePower;
        Effective.All.Clear();
        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            var turns = oscillator.AsSpan(Carrier.StartOf(symbol), Carrier.FftSize);
            for (int antenna = 0; antenna < Antennas; antenna++)
            {
                GaussianNoise.Fill(noise, noisePower / Carrier.FftSize, random);
                Receive(antenna, symbol, turns);
            }

            var common = Mean(turns);
            for (int path = 0; path < Effective.Planes; path++)
            {
                IqMath.MultiplyAdd(Response.Row(path, symbol), common, Effective.Row(path, symbol));
            }
        }
    }

    public double BitErrorRate(SpatialResult detection)
    {
        Span<Iq> truth = sent.All, decided = detection.Decided.All;
        int errors = 0;
        for (int i = 0; i < truth.Length; i++)
        {
            errors += Qam.BitErrors(truth[i], decided[i]);
        }

        return (double)errors / (Carrier.Data.Length * Carrier.Ports * Qam.BitsPerSymbol);
    }

    /// <summary>The mean power on an element that the receiver's channel and the true data do not explain.</summary>
    public double Residual(SpatialResult detection)
    {
        DownlinkChannel.Apply(detection.Channel, sent, expected);
        return expected.MeanSquaredDistance(detection.Compensated);
    }

    private static Iq Mean(ReadOnlySpan<Iq> values)
    {
        var sum = Complex.Zero;
        foreach (var value in values)
        {
            sum += value;
        }

        return (Iq)(sum / values.Length);
    }

    private void Receive(int antenna, int symbol, ReadOnlySpan<Iq> turns)
    {
        Span<Complex> signal = noiseless.Samples(antenna, symbol), clean = Clean.Samples(antenna, symbol);
        var impaired = Impaired.Samples(antenna, symbol);
        for (int n = 0; n < signal.Length; n++)
        {
            clean[n] = signal[n] + noise[n];
            impaired[n] = clean[n] * turns[n];
        }

        clean.CopyTo(spectrum);
        ofdm.Demodulate(spectrum, Clean.Reception.Received.Row(antenna, symbol));
        impaired.CopyTo(spectrum);
        ofdm.Demodulate(spectrum, Impaired.Reception.Received.Row(antenna, symbol));
    }
}
