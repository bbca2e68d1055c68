using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Bringup;

/// <summary>A usual mistake in attaching a receiver, and the change to its samples or replies that undoes it.</summary>
/// <param name="Name">For scripts.</param>
/// <param name="Key">The key that it is listed under.</param>
/// <param name="Cure">Ends the sentence "It works if ...".</param>
internal sealed record InterfaceFault(string Name, string Key, string Cure)
{
    public SampleEdit? OnSamples { get; init; }

    public Action<ReceiverReply>? OnReply { get; init; }

    public bool RestartsReceiver { get; init; }
}
