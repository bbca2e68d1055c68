using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Papers.Downlink.Sequential;

/// <summary>The NB-IoT reference signal, repeated in successive subframes to one antenna. Each copy arrives with a uniformly random phase.</summary>
internal sealed class RepetitionLink(Carrier carrier, ChannelModel model)
{
    private readonly DownlinkChannel channel = new(carrier, model, antennas: 1);
    private readonly Reception turned = new(carrier, antennas: 1), steady = new(carrier, antennas: 1);
    private readonly Grid estimate = new(1, carrier.Subcarriers);
    private Iq phase;

    public void Draw(RandomStream random) => channel.Draw(random);

    /// <summary>Sends a copy, counted from 0. Its noise is the same with and without the random phase.</summary>
    public void Send(int copy, double noisePower, RandomStream random)
    {
        carrier.WritePilots(steady.Known, copy);
        steady.Known.CopyTo(turned.Known);
        foreach (int symbol in carrier.PilotSymbols)
        {
            channel.Evaluate(symbol, copy);
            DownlinkChannel.Apply(channel.Response, steady.Known, 0, symbol, steady.Received.Row(0, symbol));
            GaussianNoise.Add(steady.Received.Row(0, symbol), noisePower, random);
        }

        phase = Iq.FromTurns(random.NextDouble());
        turned.Received.All.Clear();
        IqMath.MultiplyAdd(steady.Received.All, phase, turned.Received.All);
        (steady.Copy, steady.NoisePower) = (turned.Copy, turned.NoisePower) = (copy, noisePower);
    }

    /// <summary>Gives the latest copy to an estimator, and returns its mean squared error on the pilots against that copy's channel.</summary>
    public double Measure(IGridEstimator estimator, bool withRandomPhase)
    {
        estimator.Estimate(withRandomPhase ? turned : steady, estimate);
        double sum = 0;
        foreach (var pilot in carrier.Pilots[0])
        {
            sum += (estimate[0, pilot] - (withRandomPhase ? channel.Response[0, pilot] * phase : channel.Response[0, pilot])).Power;
        }

        return sum / carrier.Pilots[0].Length;
    }
}
