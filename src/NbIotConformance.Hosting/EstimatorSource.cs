using NbIotConformance.Hosting.Plugins;
using NbIotConformance.Text.Files;

namespace NbIotConformance.Hosting;

/// <summary>Where instances of the channel estimator that estimator:ASSEMBLY[#TYPE] names come from.</summary>
/// <param name="Create">Makes an instance.</param>
/// <param name="Files">The files that make up the estimator, for the report.</param>
public sealed record EstimatorSource(Func<INpuschEstimator> Create, IReadOnlyList<InputFile> Files)
{
    public const string Prefix = "estimator:";

    /// <exception cref="InputException">There is no such assembly or type.</exception>
    public static EstimatorSource Open(string spec)
    {
        var plugin = Plugin.Load(spec[Prefix.Length..], new PluginRole(typeof(INpuschEstimator), "estimator", Prefix));
        return new(plugin.Create<INpuschEstimator>, [.. plugin.CodeFiles().Select(ReceiverSpecs.Hashed).OfType<InputFile>()]);
    }
}
