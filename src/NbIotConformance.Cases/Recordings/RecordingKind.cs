using System.Collections.Concurrent;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Recordings;

/// <summary>One trial on a capture's samples as they are, which passes if the answer is the truth.</summary>
public sealed class RecordingKind : CaseKind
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
        if (keys.Integer("antennas", 1, SignalLimits.Antennas, capture.Antennas) != capture.Antennas)
        {
            throw keys.Invalid("antennas", $"{capture.Antennas}, which is what the capture holds, or leave it out");
        }

        string? doubt = noiseOnly ? null : capture.AtPlace(() => Doubt(capture));
        var wrongAnswers = new ConcurrentDictionary<string, bool>();
        string conditions = $"{SignalNames.Describe(signal.Config)}; {(noiseOnly ? "noise only, " : "")}{capture.Treatment}; "
            + NumberText.Count(capture.Antennas, "antenna");
        return new CasePlan([new TrialSeries(context.Id, [check], Run) { HasSnr = false }], conditions)
        {
            Signal = signal.Config,
            Files = () => capture.Files,
            Describe = tallies => new CaseDetails
            {
                Notes = [NoClaim, .. capture.Notes],
                Diagnoses = check.Decide(tallies[0]) == Verdict.Fail
                    ? [.. wrongAnswers.Keys.Order(StringComparer.Ordinal).Take(1).Append(doubt).OfType<string>()]
                    : [],
            },
        };

        void Run(Bench bench)
        {
            var reply = bench.Receiver.Ask(capture.Window.RequestFor(bench.Receiver.Info));
            bench.Failed = AnswerCheck.Record(bench.Tally, noiseOnly ? !Replies.IsDetected(signal.Config, reply) : Replies.IsTruth(signal, reply));
            if (bench.Failed)
            {
                wrongAnswers[$"The receiver answered {Replies.Describe(signal.Config, reply)}."] = true;
            }
        }
    }

    // Why a failure may be the case's fault and not the receiver's. Where that is certain, the case is refused.
    private static string? Doubt(CaseCapture capture)
    {
        var (locator, window) = (capture.Locator(), capture.Window);
        var reply = locator.Read(window);
        if (Replies.IsDetected(window.Config, reply))
        {
            capture.Diagnosis(locator).RefuseAlias(window);
        }

        bool isTuned = locator.Unaliased(window) is null;
        if (isTuned && Replies.IsTruth(capture.Signal, reply))
        {
            return null;
        }

        if (isTuned && locator.IsPlainlyThere(window))
        {
            return $"The reference receiver reads {Replies.Describe(window.Config, reply)}, which is not the case's truth either. Check the truth.";
        }

        var correction = capture.Diagnose(locator);
        string? advice = capture.AdviceWithKeys(correction, capture.GivenStart);
        return correction is { IsGross: true }
            ? throw capture.Error($"the case does not describe this capture. {advice}")
            : advice ?? (Replies.IsDetected(window.Config, reply)
                ? $"The reference receiver reads {Replies.Describe(window.Config, reply)}, which is not the case's truth either."
                : "The reference receiver does not decode this burst either. It may be too weak, or the signal keys may be wrong.");
    }
}
