using System.Diagnostics.CodeAnalysis;
using NbIotConformance.Cases.Kinds.Nprach;
using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Kinds.Papr;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Papers;

namespace NbIotConformance.Library;

/// <summary>The parts of the harness put together, for its front doors.</summary>
[Experimental("NBIOT001")]
public static class Product
{
    /// <summary>Every kind of case and every built-in suite.</summary>
    public static Catalog Catalog { get; } = new(
        [
            PaperCases.Kind, new NprachDetectionKind(), new NpuschAckKind(), new NpuschBerKind(), new NpuschThroughputKind(),
            new PaprKind(), new RecordingKind(),
        ],
        new EmbeddedFolder(typeof(Catalog), Catalog.FolderName),
        PaperCases.Suite);
}
