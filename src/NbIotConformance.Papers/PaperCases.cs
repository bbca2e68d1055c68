using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Experiments.Downlink;
using NbIotConformance.Papers.Experiments.Uplink;
using NbIotConformance.Receivers.Npusch.Subframes;

namespace NbIotConformance.Papers;

/// <summary>All that the papers add to the harness.</summary>
public static class PaperCases
{
    public static IReadOnlyList<Experiment> Experiments { get; } =
    [
        new IterativeEstimationExperiment(), new NprachNoiseExperiment(MethodReceivers.FamiliesFor(PhysicalChannel.Nprach)),
        new NprachReceiversExperiment(MethodReceivers.FamiliesFor(PhysicalChannel.Nprach)),
        new NpuschEstimatorsExperiment([.. Receivers.ReceiverCatalog.Families.OfType<SubframeFamily>()]),
        new NpuschReceiversExperiment(MethodReceivers.FamiliesFor(PhysicalChannel.Npusch1)), new PhaseNoiseExperiment(),
        new SequentialMmseExperiment(),
    ];

    public static CaseKind Kind { get; } = new MethodComparisonKind(Experiments);

    public static EmbeddedFolder Suite { get; } = new(typeof(PaperCases), Catalog.FolderName);
}
