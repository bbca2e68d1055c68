using NbIotConformance.Receivers;

namespace NbIotConformance.Harness.Hosting;

/// <param name="SampleRateHz">The rate for a built-in receiver, if the user chose one.</param>
/// <param name="Timeout">How long a receiver may take over one reply.</param>
/// <param name="LogFolder">Where an outside program's standard error goes; null sends it to this process's.</param>
internal sealed record HostingOptions(int? SampleRateHz, TimeSpan Timeout, string? LogFolder = null);

/// <summary>Turns the text of --receiver into a source of receivers.</summary>
internal static class ReceiverSpecs
{
    public static ReceiverSource Open(string spec, HostingOptions options) =>
        new(spec, BuiltInReceivers.Factory(spec, options.SampleRateHz ?? SampleRates.LowestHz)) { Timeout = options.Timeout, IsBuiltIn = true };
}
