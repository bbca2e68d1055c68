using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Bringup;

/// <summary>Changes one antenna's samples of a burst. <paramref name="firstSample"/> is on the receiver's clock.</summary>
internal delegate void BurstEdit(Span<Iq> samples, int rateHz, long firstSample, Burst burst);

/// <summary>A usual mistake in attaching a receiver, and the change to its samples or replies that undoes it.</summary>
/// <param name="Name">For scripts.</param>
/// <param name="Key">The key that it is listed under.</param>
/// <param name="Cure">Ends the sentence "It works if ...".</param>
internal sealed record InterfaceFault(string Name, string Key, string Cure)
{
    public SampleEdit? OnSamples { get; init; }

    /// <summary>For a change that follows the symbols of each burst. It is given one antenna's samples from the burst's nominal start.</summary>
    public BurstEdit? OnBurst { get; init; }

    /// <summary>The samples before a burst's nominal start, where <see cref="OnBurst"/> is set.</summary>
    public int LeadIn { get; init; }

    /// <summary>Whether it changes this burst at all.</summary>
    public Func<Burst, bool> Suits { get; init; } = _ => true;

    /// <summary>Whether it turns the phase. A strong burst may then be cured by another such fault that is nearly the same.</summary>
    public bool IsRotation { get; init; }

    public Action<ReceiverReply>? OnReply { get; init; }

    public bool RestartsReceiver { get; init; }

    /// <summary>A stream moves a burst, and passes its idle blocks through the same edit, so the burst is read only when its samples come.</summary>
    public SampleEdit? EditFor(Trial trial) => OnBurst is not { } edit ? OnSamples : (samples, rateHz, firstSample) =>
    {
        if (samples.Length >= LeadIn + BasicTime.SamplesBefore(trial.Burst.DurationTs, rateHz))
        {
            edit(samples[LeadIn..], rateHz, firstSample + LeadIn, trial.Burst);
        }
    };
}
