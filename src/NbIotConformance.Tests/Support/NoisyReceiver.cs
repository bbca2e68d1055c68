using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Support;

/// <summary>The reference receiver behind added noise that costs exactly this much SNR. It never adds the same noise twice.</summary>
internal sealed class NoisyReceiver(double lossDb, long seed)
{
    private readonly IReceiver reference = BuiltInReceivers.Create();
    private readonly RandomStream noise = new(seed);

    public void Answer(ReceiverRequest request, ReceiverReply reply)
    {
        var samples = request.AllSamples.ToArray();
        GaussianNoise.Add(samples, Decibels.ToPower(lossDb) - 1, noise);
        reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, samples, request.NewData), reply);
    }
}
