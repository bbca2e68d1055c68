using System.Runtime.InteropServices;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Export;

/// <summary>A receiver that keeps what it is given and never answers, so that a HARQ trial sends it every transmission.</summary>
internal sealed class TrialRecorder : IReceiver
{
    private readonly List<Iq> samples = [];
    private readonly List<SignalConfig> signals = [];
    private readonly Trial bench;

    public TrialRecorder(int sampleRateHz)
    {
        Info = new("export", "", Enum.GetValues<UplinkChannel>(), sampleRateHz);
        bench = new Trial(new ReceiverPort(this));
    }

    public ReceiverInfo Info { get; }

    /// <summary>Of the latest trial: transmission after transmission, with all antennas at each time step, as SigMF has them.</summary>
    public Span<Iq> Samples => CollectionsMarshal.AsSpan(samples);

    /// <summary>What a receiver is told about each transmission of the latest trial.</summary>
    public IReadOnlyList<SignalConfig> Signals => signals;

    public void Record(BlindTrial trial, long seed)
    {
        samples.Clear();
        signals.Clear();
        trial.RunOn(bench, seed);
    }

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        signals.Add(request.Signal);
        CollectionsMarshal.SetCount(samples, samples.Count + request.AllSamples.Length);
        var steps = Samples[^request.AllSamples.Length..];
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var track = request.Antenna(antenna);
            for (int n = 0; n < track.Length; n++)
            {
                steps[(n * request.Antennas) + antenna] = track[n];
            }
        }
    }
}
