using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>A burst's place on a stream, and what the receiver is told of it there.</summary>
internal readonly record struct Placement(double StartMs, SignalConfig Signal);

/// <summary>Chooses the time of each grant on a stream, in the cell that its receiver declared. For one thread.</summary>
/// <remarks>
/// A trial draws its own time in the 1024 frames. To wait for that would take 5 s on average, so it gets the next time that is as good:
/// the same subframe in 160, with the same pauses for NPRACH. Its samples then do not depend on the trials before it.
/// </remarks>
internal sealed class GrantPlacer(ReceiverFrontEnd frontEnd, TrialContext context)
{
    // A station's own habits, such as subframes that it reserves, repeat with its NPRACH period. One of more than this is worth declaring.
    private const int KeptCycleMs = 160;

    // At least 6 ms in every 2560 make a burst wait, so this many draws all miss with a chance below 1e-20.
    private const int MostDraws = 20_000;

    private readonly FrameSchedule schedule = new();
    private (SignalConfig Own, SignalConfig InCell)? latest;

    /// <summary>For a trial's current transmission, whose samples are still to be made.</summary>
    /// <exception cref="DeclinedException">The stream has no place for it.</exception>
    public Placement Place(Trial trial, double earliestMs)
    {
        var (signal, pattern) = InCell(trial.OwnConfig);
        if (!pattern.IsGranted)
        {
            return new(FrameSchedule.FirstOccasionMs(pattern, earliestMs), signal);
        }

        var fit = CellFit.Of(signal);
        bool isInAnotherCell = fit.ResourcesOf(trial.OwnConfig) is { Count: > 0 } own && !own.Equals(fit.ResourcesOf(signal));
        double ownMs = isInAnotherCell ? TimeThatWaits(trial, signal) : OwnTime(trial, pattern);
        var kept = new OccasionPattern(KeptCycleMs, ownMs % KeptCycleMs, IsGranted: true);
        return FirstLike(At(signal, ownMs), signal, kept, earliestMs)!.Value;
    }

    /// <summary>For samples that are made already, such as a capture's. They keep their slot and the parity of their frame.</summary>
    /// <exception cref="DeclinedException">The stream has no place for them.</exception>
    public Placement PlaceMade(SignalConfig made, double earliestMs)
    {
        var (signal, pattern) = InCell(made);
        return CellFit.Of(signal).ProblemIn(new SignalSpec(made), frontEnd.Cell ?? []) is null
            && FirstLike(made, signal, pattern, earliestMs) is { } found
            ? found
            : throw new DeclinedException(
                "The receiver's cell would postpone this burst otherwise than its samples show, wherever it starts. Declare no cell for it.");
    }

    private static double StartMsOf(SignalConfig signal) => (double)ChannelModule.Of(signal).StartTs(signal) / BasicTime.TsPerMs;

    private static int DrawTimeMs(SignalConfig signal, RandomStream random)
    {
        int stepMs = CellFit.Of(signal).StartStepMs(signal);
        return stepMs * random.Next(FrameClock.HyperframeMs / stepMs);
    }

    private (SignalConfig Signal, OccasionPattern Pattern) InCell(SignalConfig own)
    {
        if (FrameSchedule.WhyNoOccasions(own) is { } reason)
        {
            // A stream is a base station's, so a device's cases and golden inputs are not held against it.
            string link = ChannelModule.Of(own).IsDownlink ? $" A stream does not carry {own.PhysicalChannel.Name}{DeclinedException.OtherLink}" : "";
            throw new DeclinedException($"{reason}, so it cannot be sent on a stream. Attach the receiver for bursts.{link}");
        }

        var fit = CellFit.Of(own);
        if (!own.Equals(latest?.Own))
        {
            latest = (own, frontEnd.Cell is { } cell ? fit.InCell(own, cell) : own);
        }

        return (latest!.Value.InCell, fit.OccasionsIn(own, frontEnd.Cell ?? [])!.Value);
    }

    // A case that names a frame or a slot keeps it. Each further transmission leaves room for the result and the next lead-in.
    private double OwnTime(Trial trial, OccasionPattern pattern)
    {
        int drawnMs = StartMsOf(trial.FirstConfig) == 0 ? DrawTimeMs(trial.FirstConfig, context.Places(transmission: 0)) : 0;
        double roomMs = Math.Ceiling(FrontEndRules.LeadInMs(frontEnd) / pattern.PeriodMs) * pattern.PeriodMs;
        return StartMsOf(trial.OwnConfig) + drawnMs + ((trial.BlockStart + trial.Attempt) * roomMs);
    }

    // A case with resources of its own is a test of postponement, and must stay one in the receiver's cell.
    private double TimeThatWaits(Trial trial, SignalConfig signal)
    {
        var (fit, random) = (CellFit.Of(signal), context.Places(trial.BlockStart + trial.Attempt));
        for (int draw = 0; draw < MostDraws && fit.CanWait(signal); draw++)
        {
            if (DrawTimeMs(signal, random) is var timeMs && fit.Waits(At(signal, timeMs)))
            {
                return timeMs;
            }
        }

        throw new DeclinedException(
            "The case tests postponement, and the receiver's cell has no NPRACH resource on its subcarriers. Move it with --set signal.firstTone=N.");
    }

    private Placement? FirstLike(SignalConfig model, SignalConfig signal, OccasionPattern pattern, double earliestMs)
    {
        double startMs = FrameSchedule.FirstOccasionMs(pattern, earliestMs);
        for (; startMs <= earliestMs + FrameClock.HyperframeMs; startMs = FrameSchedule.FirstOccasionMs(pattern, startMs + 1))
        {
            if (At(signal, startMs) is var there && CellFit.Of(signal).WaitAlike(there, model))
            {
                return new(startMs, there);
            }
        }

        return null;
    }

    private SignalConfig At(SignalConfig signal, double timeMs) => schedule.Place(signal, (long)(timeMs * BasicTime.TsPerMs));
}
