using NbIotConformance.Hosting.Plugins;

namespace NbIotConformance.Hosting;

/// <summary>Where instances of a plug-in come from that is no receiver, such as a channel estimator.</summary>
public sealed class PluginSource<T>
{
    private readonly Plugin plugin;

    /// <param name="spec">NOUN:ASSEMBLY[#TYPE].</param>
    /// <exception cref="InputException">There is no such assembly or type.</exception>
    public PluginSource(string spec)
    {
        string[] parts = spec.Split(':', 2);
        plugin = Plugin.Load(parts[1], new PluginRole(typeof(T), parts[0].ToLowerInvariant(), $"{parts[0]}:"));
        Files = [.. plugin.CodeFiles().Select(ReceiverSpecs.Hashed).OfType<InputFile>()];
    }

    /// <summary>Those that make it up, for the report.</summary>
    public IReadOnlyList<InputFile> Files { get; }

    public T Create() => plugin.Create<T>();
}
