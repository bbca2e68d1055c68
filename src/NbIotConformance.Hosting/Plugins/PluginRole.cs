namespace NbIotConformance.Hosting.Plugins;

/// <summary>What a plug-in is loaded as.</summary>
/// <param name="Contract">The interface that its type implements.</param>
/// <param name="Noun">What messages call it.</param>
/// <param name="Prefix">What the user writes before its assembly.</param>
internal sealed record PluginRole(Type Contract, string Noun, string Prefix)
{
    public bool IsMetBy(Type type) => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(Contract);
}
