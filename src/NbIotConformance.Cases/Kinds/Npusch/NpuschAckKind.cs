using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>NPUSCH format 2: missed ACKs, and silence or a NACK read as an ACK (TS 36.104 V19.2.0 8.5.2).</summary>
public sealed class NpuschAckKind : CaseKind
{
    private const string Answers = "answers";

    public override string Name => "npusch-ack";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var limits = new Limits(keys, ["missedAck", "nackToAck", "dtxToAck"]);
        SentCheck? Checked(HarqAck sent, RateCheck? check) => check is null ? null : new(sent, check);
        SentCheck?[] all =
        [
            Checked(HarqAck.Ack, limits.Rate("missedAck", Bound.AtMost, 0.01)),
            Checked(HarqAck.Nack, limits.Rate("nackToAck", Bound.AtMost)),
            Checked(HarqAck.Dtx, limits.Rate("dtxToAck", Bound.AtMost, 0.01)),
        ];
        var checks = all.OfType<SentCheck>().ToList();
        var scenario = ScenarioReader.Read(keys, context, PhysicalChannel.Npusch2, needsSnr: checks[0].Sent != HarqAck.Dtx);
        if (scenario.Signal.HarqAck is { } given && checks.Find(pair => pair.Sent != HarqAck.Dtx && pair.Sent != given) is var (sent, check))
        {
            throw keys.Section("signal").Invalid("harqAck", $"{SignalNames.Of(sent)}, which the limit {check.Name} needs, or leave it out");
        }

        bool isSatelliteRow = SatelliteReadings.IsSatellite(scenario.Propagation)
            && scenario.Signal.Config is NpuschConfig { SpacingHz: 3750, SegmentMs: 128 };
        Reading?[] readings = [isSatelliteRow ? NpuschReadings.SatelliteAck : null, NpuschReadings.OfIdentity(scenario)];
        return new CasePlan([.. checks.Select(pair => SeriesOf(pair.Sent, pair.Check, scenario, context.Id))], scenario, readings.OfType<Reading>())
        {
            Describe = tallies => new CaseDetails
            {
                Histograms = [.. checks.Zip(tallies, (pair, tally) => AnswersTo(pair.Sent, tally))],
                Diagnoses = [.. checks.Zip(tallies, (pair, tally) => Diagnose(pair.Sent, pair.Check, tally)).OfType<string>()],
            },
        };
    }

    private static TrialSeries SeriesOf(HarqAck sent, RateCheck check, Scenario scenario, string id)
    {
        var sending = scenario with { Signal = scenario.Signal with { HarqAck = sent } };
        return TrialSeries.Of(sent == HarqAck.Dtx ? TrialSource.NoiseOnly(scenario) : new(sending, $"{id} {check.Name}"), [check], Run);

        void Run(Bench bench)
        {
            var answer = bench.Ask().HarqAck;
            bench.Tally.Add(Answers, (int)answer);
            bench.Failed = check.Record(bench.Tally, IsError(sent, answer));
        }
    }

    private static bool IsError(HarqAck sent, HarqAck answer) => (sent == HarqAck.Ack) != (answer == HarqAck.Ack);

    private static Histogram AnswersTo(HarqAck sent, Tally tally) => new(
        sent == HarqAck.Dtx ? "Nothing sent" : $"{SignalNames.Of(sent).ToUpperInvariant()} sent",
        "Answer",
        [.. Enum.GetValues<HarqAck>()
            .Select(answer => new Bar(SignalNames.Of(answer).ToUpperInvariant(), tally.Count(Answers, (int)answer), IsError(sent, answer)))]);

    private static string? Diagnose(HarqAck sent, RateCheck check, Tally tally)
    {
        double Share(HarqAck answer) => (double)tally.Count(Answers, (int)answer) / tally.Trials;
        return check.Decide(tally) != Verdict.Fail ? null : sent switch
        {
            HarqAck.Ack when Share(HarqAck.Nack) > 0.8 => "An ACK is read as a NACK: the decision is inverted.",
            HarqAck.Ack when Share(HarqAck.Dtx) > 4 * Share(HarqAck.Nack) =>
                "Most missed ACKs are read as silence: the receiver lacks sensitivity, or its DTX threshold is too high.",
            HarqAck.Dtx when Share(HarqAck.Dtx) < 0.2 =>
                "Noise is hardly ever read as silence: the DTX threshold is missing, or does not follow the input level.",
            _ => null,
        };
    }

    private sealed record SentCheck(HarqAck Sent, RateCheck Check);
}
