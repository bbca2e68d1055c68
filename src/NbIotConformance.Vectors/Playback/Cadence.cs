using MathNet.Numerics;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>When the bursts of one configuration start in a playback, and the cell that the station needs for them.</summary>
/// <param name="Signal">In that cell.</param>
/// <param name="Cell">Empty in a layout that has none.</param>
/// <param name="Pattern">The starts. A resource's count from every frame 0, and a grant's run on through it.</param>
internal sealed record Cadence(SignalConfig Signal, CellResources Cell, OccasionPattern Pattern)
{
    // The resource of a playback's own cell lies from 8 to 13.6 ms of its period.
    private const int FirstClearFrame = 2;

    // A station is easier to set up for grants without exceptions, but not at any length of the playback.
    private const int MostStretch = 4;

    /// <summary>Null if every start of the pattern is used. Otherwise those in these of the 1024 frames are.</summary>
    public bool[]? UsedFrames { get; private init; }

    /// <summary>How long before its occasion's subframe a burst is sent.</summary>
    public int AdvanceTs { get; private init; }

    /// <exception cref="InputException">The station's cell has no place for the signal.</exception>
    public static Cadence Of(SignalConfig config, PlaybackLayout layout)
    {
        var (fit, usual) = (CellFit.Of(config), ChannelModule.Of(config).Occasions(config)!.Value);
        if (layout.Number == PlaybackLayout.WithoutCell)
        {
            return new(config, [], WithoutCell(config, usual));
        }

        if (!usual.IsGranted)
        {
            return new(config, fit.BenchCells(config, layout.Cell).First(), fit.OccasionsIn(config, layout.Cell)!.Value)
            {
                AdvanceTs = fit.AdvanceTs(config),
            };
        }

        if (fit.ProblemIn(new SignalSpec(config), layout.Cell) is { } problem)
        {
            throw new InputException(
                $"--cell has no place for {SignalNames.Describe(config)}. For {problem.Key}, use {Wording.Or(problem.Choices, problem.Rule)}.");
        }

        return fit.CanWait(config) ? Waiting(config, layout.Cell) : Clear(config, layout.Cell.Count > 0 ? layout.Cell : fit.ResourcesOf(config));
    }

    /// <summary>The first start that is no earlier than a time.</summary>
    public long Next(long fromMs)
    {
        if (!Pattern.IsGranted)
        {
            return (long)FrameSchedule.FirstOccasionMs(Pattern, fromMs);
        }

        long timeMs = (long)(Pattern.StartMs + (Math.Ceiling((fromMs - Pattern.StartMs) / Pattern.PeriodMs) * Pattern.PeriodMs));
        while (UsedFrames?[FrameClock.Frame(timeMs)] == false)
        {
            timeMs += Pattern.PeriodMs;
        }

        return timeMs;
    }

    private static OccasionPattern WithoutCell(SignalConfig config, OccasionPattern usual)
    {
        const int ShortestPeriodMs = 40;
        long windowTs = Transmitter.WindowTs(config);
        bool isShort = Math.Max(windowTs, config.Repetitions * FrameClock.FrameTs) <= ShortestPeriodMs * BasicTime.TsPerMs;
        return usual.IsGranted ? new(FrameSchedule.GrantPeriodMs(windowTs), 0, IsGranted: true)
            : isShort ? usual with { PeriodMs = ShortestPeriodMs }
            : usual;
    }

    // The tests of TS 36.141 have no postponement, so a burst waits only where the cell leaves no other way.
    private static Cadence Clear(SignalConfig config, CellResources own)
    {
        var fit = CellFit.Of(config);
        var cells = fit.BenchCells(config, own).ToList();
        foreach (var cell in cells)
        {
            var signal = fit.InCell(config, cell);
            var clear = Search(signal, cell, inFrameMs: 0, there => !fit.Waits(there), fit.CanWait(signal) ? FirstClearFrame : 0, own.Count > 0);
            if (clear is not null)
            {
                return clear;
            }
        }

        return Search(fit.InCell(config, cells[0]), cells[0], inFrameMs: 0, _ => true, firstFrame: 0, mayVary: true)!;
    }

    // A case with resources of its own is a test of postponement. It keeps its pauses, or in the station's cell has some.
    private static Cadence Waiting(SignalConfig config, CellResources own)
    {
        var fit = CellFit.Of(config);
        var cell = own.Count > 0 ? own : fit.ResourcesOf(config);
        var signal = fit.InCell(config, cell);
        int inFrameMs = (int)(ChannelModule.Of(config).StartTs(config) % FrameClock.FrameTs / BasicTime.TsPerMs);
        bool Suits(SignalConfig there) => signal.Equals(config) ? fit.WaitAlike(there, config) : fit.Waits(there);
        return Search(signal, cell, inFrameMs, Suits, firstFrame: 0, mayVary: true) ?? throw new InputException(
            $"In --cell, a case of postponement would never wait: {SignalNames.Describe(config)}. "
            + "Move it onto a resource with --set signal.firstTone or signal.slot, or leave it out.");
    }

    // The shortest period at which every start suits. Such starts fall on every n-th of the 1024 frames, where n divides the period.
    private static Cadence? Search(
        SignalConfig signal, CellResources cell, int inFrameMs, Func<SignalConfig, bool> suits, int firstFrame, bool mayVary)
    {
        var inFrames = Enumerable.Range(0, FrameClock.Frames)
            .Select(frame => FrameSchedule.At(signal, (frame * FrameClock.FrameTs) + (inFrameMs * BasicTime.TsPerMs))).ToList();
        bool[] suitable = [.. inFrames.Select(suits)];
        if (!suitable.Contains(true))
        {
            return null;
        }

        int shortest = FrameSchedule.GrantPeriodMs(inFrames.Where((_, frame) => suitable[frame]).Max(Transmitter.WindowTs)) / FrameClock.FrameMs;
        for (int frames = shortest; frames <= MostStretch * shortest; frames++)
        {
            int step = (int)Euclid.GreatestCommonDivisor(frames, FrameClock.Frames);
            foreach (int first in Enumerable.Range(firstFrame, mayVary ? step : 1))
            {
                if (Enumerable.Range(0, FrameClock.Frames / step).All(place => suitable[(first + (place * step)) % FrameClock.Frames]))
                {
                    return new(signal, cell, new(frames * FrameClock.FrameMs, (first * FrameClock.FrameMs) + inFrameMs, IsGranted: true));
                }
            }
        }

        // An odd number of frames comes round to each of the 1024.
        return mayVary ? new(signal, cell, new((shortest | 1) * FrameClock.FrameMs, inFrameMs, IsGranted: true)) { UsedFrames = suitable } : null;
    }
}
