using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Kinds;

/// <summary>NPRACH missed detection and false alarms (TS 36.104 V19.2.0 8.5.3).</summary>
internal sealed class NprachDetectionKind : CaseKind
{
    public override string Name => "nprach-detection";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var limits = new Limits(keys, ["detection", "falseAlarm", "extraDetection"], "timingErrorUs");
        var detection = limits.Rate("detection", Bound.AtLeast, 0.99);
        var falseAlarm = limits.Rate("falseAlarm", Bound.AtMost, 0.001);
        var extra = limits.Rate("extraDetection", Bound.AtMost);
        var score = new PreambleScore(limits.Number("timingErrorUs", 0.001, 10_000, ScenarioReader.TimingToleranceUs));
        var scenario = ScenarioReader.Read(keys, context, UplinkChannel.Nprach, needsSnr: (detection ?? extra) is not null);

        var series = new List<TrialSeries>();
        if ((detection ?? extra) is not null)
        {
            series.Add(new(context.Id, [.. new[] { detection, extra }.OfType<Check>()], SendPreamble) { Cost = scenario.Cost });
        }

        if (falseAlarm is not null)
        {
            series.Add(new(scenario.NoiseStream, [falseAlarm], SendNoise) { HasSnr = false, Cost = scenario.Cost });
        }

        var resource = (NprachConfig)scenario.Signal.Config;
        Reading?[] readings =
        [
            Readings.NprachScoring,
            resource.Duplex == Duplex.Tdd ? Readings.TddPlacement : null,
            scenario.Impairments.ClockErrorPpm != 0 ? Readings.ClockError : null,
        ];
        return new CasePlan(series, scenario, readings.OfType<Reading>())
        {
            Describe = tallies => (series[0].HasSnr ? score.Describe(tallies[0]) : new CaseDetails()) with
            {
                Diagnoses =
                    [.. PreambleDiagnosis.Of(score, tallies[0], detection, extra), .. PreambleDiagnosis.OfFalseAlarms(tallies[^1], falseAlarm)],
            },
        };

        void SendPreamble(Trial trial)
        {
            var link = Link.Begin(trial, scenario);
            var reply = link.Send();
            var (found, extras) = score.Record(trial.Tally, reply.Detections, link);
            trial.Failed = (detection?.Record(trial.Tally, !found) ?? false) | (extra?.Record(trial.Tally, extras > 0) ?? false);
        }

        void SendNoise(Trial trial) =>
            trial.Failed = falseAlarm.Record(trial.Tally, !Link.Begin(trial, scenario, withSignal: false).Send().Detections.IsEmpty);
    }
}
