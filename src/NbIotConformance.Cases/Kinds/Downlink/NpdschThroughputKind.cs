using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>NPDSCH throughput (TS 36.101 V19.6.0 8.12.1 and 7.3.1F; TS 36.102 V18.4.0 8.3.1 and 7.3B).</summary>
public sealed class NpdschThroughputKind() : ThroughputKind(PhysicalChannel.Npdsch)
{
    public override string Name => "npdsch-throughput";

    public override IReadOnlyList<string> Keys => [.. base.Keys, ScheduleReader.Key];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var plan = base.Read(keys, context);
        var source = plan.Series[0].Source!;
        Reading?[] timing =
        [
            source.Timetable is not null ? DownlinkReadings.Scheduled : source.HarqTransmissions > 1 ? DownlinkReadings.Unscheduled : null,
            source.HarqWindow is { HasSeparateProcesses: true } ? DownlinkReadings.TwoProcesses : null,
        ];
        return DownlinkReadings.AddTo(PerfectDownlink.AddTo(plan with { Readings = [.. plan.Readings, .. timing.OfType<Reading>()] }));
    }

    protected override TrialSource Scheduled(TrialSource source, Fields keys) => source with
    {
        Timetable = ScheduleReader.OfData(keys, source),
        HarqWindow = source.HarqWindow is { } window
            ? window with { HasSeparateProcesses = BlockSizes.Of(source.Scenario.Signal.Config).Count > 1 }
            : null,
    };

    protected override IEnumerable<Reading?> ReadingsOf(Scenario scenario, bool hasHarq) =>
        [DownlinkReadings.GrantHandedOver, hasHarq ? DownlinkReadings.Harq : null];
}
