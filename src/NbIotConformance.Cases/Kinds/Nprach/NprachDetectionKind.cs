using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>NPRACH missed detection and false alarms (TS 36.104 V19.2.0 8.5.3).</summary>
public sealed class NprachDetectionKind : CaseKind
{
    public override string Name => "nprach-detection";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var limits = new Limits(keys, ["detection", "falseAlarm", "extraDetection"], "timingErrorUs");
        var detection = limits.Rate("detection", Bound.AtLeast, 0.99);
        var falseAlarm = limits.Rate("falseAlarm", Bound.AtMost, 0.001);
        var extra = limits.Rate("extraDetection", Bound.AtMost);
        var score = new PreambleScore(limits.Number("timingErrorUs", 0.001, 10_000, DetectionReply.TimingToleranceUs));
        var scenario = ScenarioReader.Read(keys, context, PhysicalChannel.Nprach, needsSnr: (detection ?? extra) is not null);

        var series = new List<TrialSeries>();
        if ((detection ?? extra) is not null)
        {
            Check[] checks = [.. new[] { detection, extra }.OfType<Check>()];
            series.Add(TrialSeries.Of(new(scenario, context.Id), checks, ScorePreamble) with
            {
                Meters = () => [.. checks.Select(Meter.Of), new TimingMeter { Limit = score.ToleranceUs }],
                Figures = PreambleScore.Figures,
            });
        }

        if (falseAlarm is not null)
        {
            series.Add(TrialSeries.Of(TrialSource.NoiseOnly(scenario), [falseAlarm], ScoreNoise));
        }

        return new CasePlan(series, scenario, NprachReadings.Of(scenario))
        {
            Describe = tallies => (series[0].HasSnr ? score.Describe(tallies[0]) : new CaseDetails()) with
            {
                Diagnoses =
                    [.. PreambleDiagnosis.Of(score, tallies[0], detection, extra), .. PreambleDiagnosis.OfFalseAlarms(tallies[^1], falseAlarm)],
            },
        };

        void ScorePreamble(Bench bench)
        {
            var (found, extras) = score.Record(bench.Tally, bench.Ask().Detections, bench.Trial);
            bench.Failed = (detection?.Record(bench.Tally, !found) ?? false) | (extra?.Record(bench.Tally, extras > 0) ?? false);
        }

        void ScoreNoise(Bench bench) => bench.Failed = falseAlarm.Record(bench.Tally, !bench.Ask().Detections.IsEmpty);
    }
}
