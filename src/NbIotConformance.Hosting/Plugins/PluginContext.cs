using System.Reflection;
using System.Runtime.Loader;

namespace NbIotConformance.Hosting.Plugins;

/// <summary>Gives a plug-in its own dependencies, whichever versions the harness has. Only the receiver interface is shared.</summary>
internal sealed class PluginContext(string assemblyPath) : AssemblyLoadContext(Path.GetFileName(assemblyPath))
{
    private static readonly Assembly Contract = typeof(IReceiver).Assembly;

    private readonly AssemblyDependencyResolver resolver = new(assemblyPath);

    public static bool IsContract(AssemblyName name) => name.Name == Contract.GetName().Name;

    protected override Assembly? Load(AssemblyName assemblyName) =>
        IsContract(assemblyName) ? Contract : resolver.ResolveAssemblyToPath(assemblyName) is { } path ? LoadFromAssemblyPath(path) : null;

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } path ? LoadUnmanagedDllFromPath(path) : 0;
}
