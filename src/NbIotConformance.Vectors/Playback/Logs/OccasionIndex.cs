using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>How well a row of a log agrees with what was played at its time.</summary>
internal enum Agreement : byte
{
    NoOccasion,

    /// <summary>It lies on an occasion, and names nothing that was sent.</summary>
    OnOccasion,

    /// <summary>It names the ACK or the preamble that was sent, as a false alarm may by chance.</summary>
    Named,

    /// <summary>It has the payload, or the preamble with its arrival time.</summary>
    Proven,
}

/// <summary>A time that a station may log for an occasion: its start, the slot in which a postponed burst begins, or its end.</summary>
internal readonly record struct LoggedTime(Occasion Occasion, Section Section, bool IsEnd);

/// <summary>The occasions that one log covers, by the times that it may give for them. For one thread.</summary>
internal sealed class OccasionIndex
{
    // In FDD format 2, which has the most.
    private const int PreamblesInCarrier = 144;

    private readonly Dictionary<long, LoggedTime> times = [];
    private readonly Dictionary<long, Sent> sent = [];
    private readonly Dictionary<(Cadence, int? Rapid), HashSet<int>> otherResources = [];
    private readonly Trial trial = new();
    private readonly long seed;

    /// <summary>Times count from the start of the first of these parts.</summary>
    public OccasionIndex(Timeline timeline, IReadOnlyList<Part> parts)
    {
        (seed, StartMs, DurationMs) = (timeline.Blind.Settings.Seed, parts[0].StartMs, parts[^1].StartMs + parts[^1].DurationMs - parts[0].StartMs);
        Sections = [.. parts.SelectMany(part => part.Sections)];
        foreach (var section in Sections)
        {
            foreach (var occasion in section.Occasions)
            {
                var (config, (startMs, lastSubframeMs)) = (occasion.Config, SubframesOf(occasion));
                times[lastSubframeMs] = times[lastSubframeMs + 1] = new(occasion, section, IsEnd: true);
                times[startMs] = times[startMs + (CellFit.Of(config).FirstWaitTs(config) / BasicTime.TsPerMs)] = new(occasion, section, IsEnd: false);
            }
        }

        Bursts = [.. Sections.SelectMany(section => section.Occasions).Where(occasion => occasion.HasSignal)];
    }

    /// <summary>On the timeline.</summary>
    public long StartMs { get; }

    public long DurationMs { get; }

    public IReadOnlyList<Section> Sections { get; }

    public IReadOnlyList<Occasion> Bursts { get; }

    /// <summary>The first and the last of an occasion.</summary>
    public (long FirstMs, long LastMs) SubframesOf(Occasion occasion) =>
        (occasion.TimeMs - StartMs, occasion.TimeMs - StartMs + ((Transmitter.DurationTs(occasion.Config) - 1) / BasicTime.TsPerMs));

    public LoggedTime? At(long timeMs) => times.TryGetValue(timeMs, out var found) ? found : null;

    /// <summary>The section of this shape of answer that lies nearest to a time, or null.</summary>
    public Section? Near(long timeMs, ReplyShape shape) => Sections.Where(section => section.Shape == shape)
        .MinBy(section => Math.Max(section.Occasions[0].TimeMs - StartMs - timeMs, StartMs + timeMs - section.Occasions[^1].TimeMs));

    /// <summary>Whether the station then listens on an NPRACH resource that its cell has, and on which nothing is tested.</summary>
    public bool IsOnOtherResource(long timeMs) => ListensBeside(timeMs, rapid: null) && At(timeMs) is not { Section.Shape: ReplyShape.Detections };

    /// <summary>The same for a preamble that is numbered within the carrier, which tells apart resources that share their time.</summary>
    public bool IsOnOtherResource(long timeMs, int rapid) => rapid < PreamblesInCarrier && ListensBeside(timeMs, rapid);

    /// <summary>It allows either numbering of the preambles and either sense of the CRC flag, since those are settled afterwards.</summary>
    public Agreement AgreementAt(long timeMs, in LogEntry entry)
    {
        if (!times.TryGetValue(timeMs, out var found))
        {
            return Agreement.NoOccasion;
        }

        if (!found.Occasion.HasSignal)
        {
            return Agreement.OnOccasion;
        }

        var truth = SentAt(found.Occasion);
        return found.Section.Shape switch
        {
            ReplyShape.Detections when entry.Preamble == truth.Preamble || entry.Preamble == truth.PreambleInCarrier =>
                Math.Abs(entry.ToaUs - truth.ToaUs) <= DetectionReply.TimingToleranceUs ? Agreement.Proven : Agreement.Named,
            ReplyShape.Blocks when entry.PayloadHash != 0 && truth.PayloadHashes.Contains(entry.PayloadHash) => Agreement.Proven,
            ReplyShape.HarqAck when entry.IsAck && truth.IsAck => Agreement.Named,
            _ => Agreement.OnOccasion,
        };
    }

    /// <summary>The rows that name what was sent at their times, and those together with the claims that do not.</summary>
    public (int Fitting, int Judged) Fit(IEnumerable<(long TimeMs, LogEntry Entry)> rows)
    {
        // Many rows at one time, as a wrong unit gives, fit only once.
        var fitting = new HashSet<(long, int)>();
        int others = 0;
        foreach (var (timeMs, entry) in rows)
        {
            if (entry.HasContent && AgreementAt(timeMs, entry) >= Agreement.Named)
            {
                fitting.Add((times[timeMs].Occasion.TimeMs, entry.PayloadHash));
            }
            else if (entry.IsClaim && !(entry.Preamble >= 0 && IsOnOtherResource(timeMs)))
            {
                others++;
            }
        }

        return (fitting.Count, fitting.Count + others);
    }

    public Sent SentAt(Occasion occasion)
    {
        if (!sent.TryGetValue(occasion.TimeMs, out var known))
        {
            var (config, truth) = (occasion.Cadence.Signal, occasion.Draw(trial, seed).Truth);
            int[] hashes =
                [.. Enumerable.Range(0, BlockSizes.Of(config).Count).Select(block => LogEntry.HashOf(Convert.ToHexString(truth.Block(block))))];
            int inCarrier = truth.Preamble + CellFit.Of(config).FirstPreambleInCarrier(config);
            sent[occasion.TimeMs] = known = new Sent(truth.Preamble, inCarrier, trial.TrueToaUs, hashes, truth.HarqAck == HarqAck.Ack);
        }

        return known;
    }

    private bool ListensBeside(long timeMs, int? rapid)
    {
        var cadence = (Sections.FirstOrDefault(section => section.Occasions[^1].TimeMs - StartMs >= timeMs) ?? Sections[^1]).Cadence;
        var subframes = otherResources.GetValueOrDefault((cadence, rapid))
            ?? (otherResources[(cadence, rapid)] = CellSettings.SubframesBeside(cadence.Signal, cadence.Cell, rapid));
        return subframes.Contains((int)(timeMs % FrameClock.HyperframeMs));
    }

    internal sealed record Sent(int Preamble, int PreambleInCarrier, double ToaUs, int[] PayloadHashes, bool IsAck);
}
