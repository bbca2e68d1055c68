using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>NPDCCH: Pm-dsg, the share of missed grants (TS 36.101 V19.6.0 8.12.2), and grants that are found where none was sent.</summary>
public sealed class NpdcchDetectionKind : CaseKind
{
    private const string MissedGrant = "missedGrant", FalseGrant = "falseGrant";

    public override string Name => "npdcch-detection";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, ScheduleReader.Key, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var limits = new Limits(keys, [MissedGrant, FalseGrant]);
        var missed = limits.Rate(MissedGrant, Bound.AtMost, 0.01) is { } check ? new MessageScore(check) : null;
        var falseGrant = limits.Rate(FalseGrant, Bound.AtMost);
        if (keys.Has(CaseCapture.Key) && keys.Section("signal").Has("ncce"))
        {
            throw keys.Invalid(CaseCapture.Key, "the kind recording for NPDCCH format 0, whose level cannot be told from that of the other NCCE");
        }

        var scenario = ScenarioReader.Read(keys, context, PhysicalChannel.Npdcch, needsSnr: missed is not null);
        var timetable = ScheduleReader.OfControl(keys, scenario);

        // The times are part of what a receiver is told, so they also name the trials without a grant.
        var withoutGrant = TrialSource.NoiseOnly(scenario) with
        {
            Stream = scenario.NoiseStream + keys.Resolved[ScheduleReader.Key]?.ToJsonString(),
            Timetable = timetable,
        };
        TrialSeries?[] series =
        [
            missed?.SeriesOf(new(scenario, context.Id) { Timetable = timetable }),
            falseGrant is null ? null : TrialSeries.Of(withoutGrant, [falseGrant], bench => CountFalseGrant(bench, falseGrant)),
        ];
        Reading?[] readings = [missed is null ? null : DownlinkReadings.Grant, timetable is null ? null : DownlinkReadings.Scheduled];
        var plan = new CasePlan([.. series.OfType<TrialSeries>()], scenario, readings.OfType<Reading>()) { Describe = Describe };
        return DownlinkReadings.AddTo(PerfectDownlink.AddTo(plan));

        CaseDetails Describe(IReadOnlyList<Tally> tallies)
        {
            var details = missed?.Describe(tallies[0]) ?? new();
            return falseGrant?.Decide(tallies[^1]) == Verdict.Fail
                ? details with { Diagnoses = [.. details.Diagnoses, Diagnose(scenario)] }
                : details;
        }
    }

    // A device would act on any of the blocks.
    private static void CountFalseGrant(Bench bench, RateCheck check)
    {
        var reply = bench.Ask();
        bool isClaimed = false;
        for (int block = 0; block < reply.BlockCount; block++)
        {
            isClaimed |= reply.CrcOk(block);
        }

        bench.Failed = check.Record(bench.Tally, isClaimed);
    }

    private static string Diagnose(Scenario scenario) => scenario.Impairments.Interferers.Count > 0
        ? "Grants are found in the traffic of other devices: check that all 16 bits of the CRC are compared, under the mask of the RNTI."
        : "Grants are found where nothing was sent: check the CRC, and how many hypotheses are tried against it.";
}
