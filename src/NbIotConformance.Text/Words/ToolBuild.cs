using System.Reflection;

namespace NbIotConformance.Text.Words;

/// <summary>Which build of the harness this is.</summary>
public static class ToolBuild
{
    public static string Version { get; } = typeof(ToolBuild).Assembly.GetName().Version!.ToString(3);

    /// <summary>The SDK appends it to the informational version when it builds in a git checkout.</summary>
    public static string? Commit { get; } =
        typeof(ToolBuild).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+').ElementAtOrDefault(1);
}
