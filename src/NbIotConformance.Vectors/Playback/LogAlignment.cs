using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Playback;

/// <summary>Finds a log whose clock is offset from the playback's, which would fail a good station.</summary>
internal sealed class LogAlignment(Timeline timeline, IReadOnlyDictionary<long, Occasion> occasions)
{
    private const int BurstsProposed = 32;
    private const double FittingShare = 0.8;

    private readonly Trial trial = new();

    /// <exception cref="InputException">The log clearly fits better at another time.</exception>
    public void Require(string file, ClaimSample claims, long shiftFrames)
    {
        var sample = claims.Spread;
        int FitAt(long lateMs) => sample.Count(row => Fits(row, lateMs));

        // A wrong offset lands on the bursts by chance, so the right one must lead by more than chance allows.
        double needed = Math.Max(FittingShare * sample.Count, FitAt(0) + (2 * Math.Sqrt(sample.Count)));
        if (sample.Count == 0 || needed > sample.Count)
        {
            return;
        }

        var bursts = timeline.Occasions.Where(occasion => occasion.HasSignal).ToList();
        static long LateMs(LogRow row, Occasion burst) => row.Nearest(row.TimeMs - burst.TimeMs, toMs: 0);
        var proposals = claims.AtStart.SelectMany(_ => bursts.Take(BurstsProposed), LateMs)
            .Concat(claims.AtEnd.SelectMany(_ => bursts.TakeLast(BurstsProposed), LateMs));
        var (lateMs, fit) = proposals.Distinct().Select(lateMs => (lateMs, Fit: FitAt(lateMs))).MaxBy(proposal => proposal.Fit);
        if (fit >= needed)
        {
            string direction = lateMs > 0 ? "later" : "earlier";
            throw new InputException(lateMs % FrameClock.FrameMs == 0
                ? $"{file}: the log fits the schedule only when shifted: its times are "
                    + $"{NumberText.Count(Math.Abs(lateMs) / FrameClock.FrameMs, "frame")} {direction}. "
                    + $"If the station's clock was offset by that, give --shift-frames {shiftFrames + (lateMs / FrameClock.FrameMs)}."
                : $"{file}: the log fits the schedule only when shifted: its times are {Math.Abs(lateMs)} ms {direction}. "
                    + "Log the start of each occasion, on a clock that is 0 at the first sample.");
        }
    }

    private bool Fits(LogRow row, long lateMs) =>
        occasions.TryGetValue(row.Nearest(row.TimeMs - lateMs, toMs: timeline.DurationMs / 2), out var occasion)
        && occasion.HasSignal
        && row.Cells.Names(Replies.FormOf(occasion.Config).Shape, occasion.Draw(trial, timeline.Blind.Settings.Seed).Truth);
}
