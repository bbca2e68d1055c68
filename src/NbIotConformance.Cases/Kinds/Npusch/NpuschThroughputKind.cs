using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>NPUSCH format 1 throughput (TS 36.104 V19.2.0 8.5.1, 7.2 and 7.3).</summary>
public sealed class NpuschThroughputKind() : ThroughputKind(PhysicalChannel.Npusch1)
{
    public override string Name => "npusch-throughput";

    public override CasePlan Read(Fields keys, CaseContext context) => PerfectKnowledge.AddTo(base.Read(keys, context));

    protected override IEnumerable<Reading?> ReadingsOf(Scenario scenario, bool hasHarq) =>
    [
        hasHarq ? NpuschReadings.Harq : null, BlockSizes.Of(scenario.Signal.Config).Count > 1 ? NpuschReadings.TwoBlocks : null,
        NpuschReadings.OfIdentity(scenario),
    ];
}
