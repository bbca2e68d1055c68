using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using static System.FormattableString;

namespace NbIotConformance.Bringup;

/// <summary>
/// Finds failures that follow the frame clock, such as those of a station that keeps some subframes for itself. A longer burst meets those
/// more often, so any key that lengthens one would otherwise be blamed.
/// </summary>
internal sealed class ClockSearch(BringupPlan plan, ReceiverInfo receiver, Experiments experiments, Findings findings)
{
    // The first look nearly always meets a window of 4 % of the time. The window is fitted to the second, and tested on as many new trials.
    private const int FirstLook = 160, FittedTrials = 480, LeastOfEachOutcome = 2;

    // Scrambling and pilots follow the clock up to this period, so the steps for the frame and the slot find what has no longer one.
    private const int KeyedPeriodMs = 2 * FrameClock.FrameMs;

    // The times that a burst which failed was on the air.
    private ClockWindow? suspect;

    public bool IsReported => suspect is not null;

    private bool IsStream => receiver.FrontEnd is { Stream: true };

    public static Step StepOf(string anyTime) =>
        new(Setup.NameOf(new Setup(anyTime).Paths.First()), anyTime) { Title = "any time on the frame clock" };

    /// <summary>The start, moved to a time that works if some do not. Null if it cannot be kept there.</summary>
    /// <param name="start">A burst that the receiver accepts.</param>
    /// <param name="usual">Its trials.</param>
    public Setup? Run(Setup start, Probe usual)
    {
        if (usual.Fault is not null || Survey(start, usual) is not { } survey || ConfirmedWindow(survey) is not { } window)
        {
            return start;
        }

        var signal = survey.Case.Plan.Signal!;
        var onAir = window with { LengthMs = window.LengthMs + DurationMs(signal) - 1 };
        var avoided = window.PeriodMs > KeyedPeriodMs ? onAir : window;

        // Frame 0 is left out, since a stream takes it for any time.
        int bestMs = Enumerable.Range(1, window.PeriodMs / FrameClock.FrameMs).Select(frame => frame * FrameClock.FrameMs).MaxBy(avoided.RoomAfter);
        var moved = !IsStream && usual.Works && avoided.RoomAfter(0) >= avoided.RoomAfter(bestMs) ? start : At(start, bestMs);
        bool works = plan.AnyTime is not null && experiments.Try(moved) is { } probe && experiments.Prober.Complete(probe).Works;
        if (!works || window.PeriodMs > KeyedPeriodMs)
        {
            suspect = onAir;
            Report(start, survey, window);
        }

        return works ? moved : null;
    }

    /// <summary>Why a case's failure says nothing of its keys, or null if it keeps clear of the times that fail.</summary>
    public string? Excuse(TestCase testCase)
    {
        var scenario = testCase.Plan.Scenario!;
        var signal = scenario.Signal.Config;
        int startMs = (int)(ChannelModule.Of(signal).StartTs(signal) / BasicTime.TsPerMs);
        return suspect is null || (testCase.HarqTransmissions == 1 && suspect.RoomAfter(startMs) >= DurationMs(signal))
            ? null
            : "It runs into the times on the frame clock at which the receiver fails.";
    }

    private static int DurationMs(SignalConfig signal) => (int)Math.Ceiling((double)Transmitter.DurationTs(signal) / BasicTime.TsPerMs);

    // Trials all over the clock. A preamble's keys say nothing of the time, and only a stream gives it one.
    private Probe? Survey(Setup start, Probe usual)
    {
        var probe = plan.AnyTime is { } anyTime ? experiments.Try(start.With(anyTime))
            : IsStream && usual.Failures > 0 ? new Probe(usual.Case) { IsScattered = true }
            : null;
        return probe is null ? null : experiments.Prober.Extend(probe, FirstLook);
    }

    private ClockWindow? ConfirmedWindow(Probe survey)
    {
        if (Math.Min(survey.Failures, survey.Trials - survey.Failures) < LeastOfEachOutcome
            || ClockWindow.Fit(experiments.Prober.Extend(survey, FittedTrials).Outcomes) is not { } window)
        {
            return null;
        }

        var fresh = experiments.Prober.Extend(survey, 2 * FittedTrials).Outcomes.Skip(FittedTrials).ToList();
        var (inside, outside) = (window.Count(fresh, inside: true), window.Count(fresh, inside: false));
        return inside.Failures > 0 && outside.Trials > 0 && Probe.IsWorse(inside, outside) ? ClockWindow.Fit(survey.Outcomes) : null;
    }

    private Setup At(Setup start, int timeMs)
    {
        var signal = experiments.CaseOf(start)!.Plan.Signal!;
        var (own, moved) = (SignalJson.ToJson(signal), SignalJson.ToJson(FrameSchedule.At(signal, (long)timeMs * BasicTime.TsPerMs)));
        var changed = moved.Where(key => !JsonNode.DeepEquals(key.Value, own[key.Key]));
        return start.With(string.Join("; ", changed.Select(key => $"signal.{key.Key}={key.Value}")));
    }

    private void Report(Setup start, Probe survey, ClockWindow window)
    {
        var (inside, outside) = (window.Count(survey.Outcomes, inside: true), window.Count(survey.Outcomes, inside: false));
        int durationMs = DurationMs(survey.Case.Plan.Signal!);
        string starts = window.LengthMs == 1 ? Invariant($"{window.FirstMs}") : Invariant($"{window.FirstMs} to {window.LastMs}");
        int firstMetMs = (window.FirstMs + durationMs - 1) % window.PeriodMs;
        string?[] sentences =
        [
            "Its failures follow the frame clock, and no key.",
            Invariant($"Of the bursts that start {starts} ms into each {window.PeriodMs} ms, {inside.Failures} of {inside.Trials} fail. ")
                + Invariant($"Of the others, {outside.Failures} of {outside.Trials} do."),
            window.LengthMs < durationMs || plan.AnyTime is null
                ? null
                : Invariant($"A burst lasts {durationMs} ms, so those are the ones that meet subframes {firstMetMs} to {window.LastMs}."),
            receiver.FrontEnd?.Cell is null ? plan.ClockAdvice : plan.CellAdvice,
        ];

        // A case that stays in the middle of the window shows it best, where the receiver's clock lets it stay there.
        int middleMs = window.PeriodMs + window.FirstMs + (window.LengthMs / 2);
        var shown = plan.AnyTime is not null && experiments.Try(At(start, middleMs)) is { Fails: true } held ? held : survey;
        findings.Note(null, "any time on the frame clock", Verdict.Fail, $"{Findings.Counts(survey)}.");
        findings.Add(null, Reproduction.Of(experiments, shown), [.. sentences.OfType<string>()], followsClock: true);
    }
}
