using System.Diagnostics.CodeAnalysis;
using System.Runtime.Loader;
using NbIotConformance.Cases.Kinds.Downlink;
using NbIotConformance.Cases.Kinds.Nprach;
using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Kinds.Papr;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Papers;

namespace NbIotConformance.Library;

/// <summary>The parts of the harness put together, for its front doors.</summary>
[Experimental("NBIOT001")]
public static class Product
{
    // A program that was built on an earlier release lists the assemblies of that release alone, so newer ones are looked for beside this one.
    static Product() => AssemblyLoadContext.GetLoadContext(typeof(Product).Assembly)!.Resolving += (context, name) =>
        Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll") is var path && File.Exists(path)
            && name.Name!.StartsWith($"{nameof(NbIotConformance)}.", StringComparison.Ordinal) ? context.LoadFromAssemblyPath(path) : null;

    /// <summary>Every kind of case and every built-in suite.</summary>
    public static Catalog Catalog { get; } = new(
        [
            PaperCases.Kind, new NprachDetectionKind(), new NpuschAckKind(), new NpuschBerKind(), new NpuschThroughputKind(),
            new NpbchDetectionKind(), new NpdcchDetectionKind(), new NpdschThroughputKind(), new PaprKind(), new RecordingKind(),
            new DeviceTransmitterKind(),
        ],
        new EmbeddedFolder(typeof(Catalog), Catalog.FolderName),
        PaperCases.Suite);
}
