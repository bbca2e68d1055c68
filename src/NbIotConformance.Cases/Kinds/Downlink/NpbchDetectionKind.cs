using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>NPBCH: Pm-bch, the share of periods in which no MIB is received (TS 36.101 V19.6.0 8.12.3).</summary>
public sealed class NpbchDetectionKind : CaseKind
{
    public override string Name => "npbch-detection";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var missed = new MessageScore(new Limits(keys, ["missedMib"]).Rate("missedMib", Bound.AtMost, 0.01)!);
        var scenario = ScenarioReader.Read(keys, context, PhysicalChannel.Npbch);
        var plan = new CasePlan([missed.SeriesOf(new(scenario, context.Id))], scenario, DownlinkReadings.Mib)
        {
            Describe = tallies => missed.Describe(tallies[0]),
        };
        return DownlinkReadings.AddTo(PerfectDownlink.AddTo(plan));
    }
}
