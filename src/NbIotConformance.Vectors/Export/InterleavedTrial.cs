using System.Runtime.InteropServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Export;

/// <summary>A trial of an export with every HARQ transmission, since no answer is known yet. For one thread.</summary>
internal sealed class InterleavedTrial(ExportSettings settings, Converter? converter = null)
{
    private readonly List<Iq> samples = [];
    private readonly List<SignalConfig> signals = [];
    private readonly Trial trial = new();
    private ScratchBuffer<Iq> converted;

    /// <summary>Transmission after transmission, with all antennas at each time step, as SigMF has them.</summary>
    public Span<Iq> Samples => CollectionsMarshal.AsSpan(samples);

    /// <summary>What a receiver is told about each transmission.</summary>
    public IReadOnlyList<SignalConfig> Signals => signals;

    public void Make(TrialSource source, int number, int blockStart)
    {
        samples.Clear();
        signals.Clear();
        trial.Draw(source, settings.Seed, number, source.Scenario.SnrDb ?? 0).BeginBlock(blockStart);
        Append(trial.MakeRequest(settings.SampleRateHz, settings.LeadInSamples));
        while (signals.Count < source.HarqTransmissions)
        {
            trial.Retransmit();
            Append(trial.MakeRequest(settings.SampleRateHz, settings.LeadInSamples));
        }
    }

    private void Append(ReceiverRequest request)
    {
        signals.Add(request.Signal);
        CollectionsMarshal.SetCount(samples, samples.Count + request.AllSamples.Length);
        var steps = Samples[^request.AllSamples.Length..];
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var track = converted.Take(request.SampleCount);
            request.Antenna(antenna).CopyTo(track);
            if (converter?.Convert(track, firstSample: 0) > 0)
            {
                throw new InputException("The front end would clip a trial, and an export's report could not say so. Lower its noiseDbfs.");
            }

            for (int n = 0; n < track.Length; n++)
            {
                steps[(n * request.Antennas) + antenna] = track[n];
            }
        }
    }
}
