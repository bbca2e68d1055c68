using System.Collections.Concurrent;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Signals;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Recordings;

/// <summary>One trial on a capture's samples as they are, which passes if the answer is the truth.</summary>
internal sealed class RecordingKind : CaseKind
{
    public const string KindName = "recording";

    private const string NoClaim = "One recorded burst is one trial. So few trials make no statistical claim about the receiver's error rate.";

    public override string Name => KindName;

    public override IReadOnlyList<string> Keys { get; } = [CaseCapture.Key, "signal", "antennas", "noiseOnly"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var signalKeys = keys.Section("signal");
        var signal = SignalReader.Read(signalKeys);
        bool noiseOnly = keys.Has("noiseOnly") && keys.Flag("noiseOnly");
        if (!noiseOnly)
        {
            CaseCapture.RequireTruth(signalKeys, signal);
        }

        var check = new AnswerCheck();
        if (!context.OpensFiles)
        {
            keys.Integer("antennas");
            return new CasePlan([new TrialSeries(context.Id, [check], _ => { }) { HasSnr = false }], "") { Signal = signal.Config };
        }

        var capture = CaseCapture.Read(keys, context, signal);
        if (keys.Integer("antennas", 1, InputLimits.Antennas, capture.Antennas) != capture.Antennas)
        {
            throw keys.Invalid("antennas", $"{capture.Antennas}, which is what the capture holds, or leave it out");
        }

        string? doubt = noiseOnly ? null : Doubt(capture);
        var wrongAnswers = new ConcurrentDictionary<string, bool>();
        string conditions = $"{SignalNames.Describe(signal.Config)}; {(noiseOnly ? "noise only, " : "")}as recorded; "
            + NumberText.Count(capture.Antennas, "antenna");
        return new CasePlan([new TrialSeries(context.Id, [check], Run) { HasSnr = false }], conditions)
        {
            Signal = signal.Config,
            Files = () => capture.Files,
            Describe = tallies => new CaseDetails
            {
                Notes = [NoClaim, .. capture.Warnings],
                Diagnoses = check.Decide(tallies[0]) == Verdict.Fail
                    ? [.. wrongAnswers.Keys.Order(StringComparer.Ordinal).Take(1).Append(doubt).OfType<string>()]
                    : [],
            },
        };

        void Run(Trial trial)
        {
            int rateHz = trial.Receiver.Info.SampleRateHz;
            var reply = trial.Receiver.Ask(new ReceiverRequest(signal.Config, rateHz, capture.Antennas, capture.Window.Extract(rateHz)));
            trial.Failed = AnswerCheck.Record(trial.Tally, noiseOnly ? !Answers.IsSomething(signal.Config, reply) : Answers.IsTruth(signal, reply));
            if (trial.Failed)
            {
                wrongAnswers[$"The receiver answered {Answers.Describe(signal.Config, reply)}."] = true;
            }
        }
    }

    // Why a failure may be the case's fault and not the receiver's. Where that is certain, the case is refused.
    private static string? Doubt(CaseCapture capture)
    {
        var (locator, window) = (capture.Locator(), capture.Window);
        var reply = locator.Read(window);
        if (Answers.IsTruth(capture.Signal, reply))
        {
            return null;
        }

        if (locator.Confirms(window))
        {
            return $"The reference receiver reads {Answers.Describe(window.Config, reply)}, which is not the case's truth either. Check the truth.";
        }

        var correction = capture.Diagnose(locator);
        return correction is { IsGross: true }
            ? throw capture.Error($"the case does not describe this capture. {correction.AsKeys}")
            : correction?.AsKeys ?? "The reference receiver does not decode this burst either. It may be too weak, or the signal keys may be wrong.";
    }
}
