using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>As much of a log's row as it takes to find its occasion. A log of millions of rows is held in this form.</summary>
/// <param name="TimeMs">On the station's clock.</param>
/// <param name="CycleMs">As in <see cref="LogRow"/>.</param>
/// <param name="Line">Of the file.</param>
internal readonly record struct LogEntry(double TimeMs, int CycleMs, int Line)
{
    /// <summary>The first that it reports, or -1.</summary>
    public int Preamble { get; private init; }

    public float ToaUs { get; private init; }

    /// <summary>Of its first payload that is not all zeros, or 0.</summary>
    public int PayloadHash { get; private init; }

    public bool HasGoodCrc { get; private init; }

    /// <summary>The CRC flag of the block that is hashed, if it is a truth value, whose sense only its column tells.</summary>
    public bool? BareFlag { get; private init; }

    public bool IsAck { get; private init; }

    /// <summary>Whether it reports a preamble, a good CRC or an ACK.</summary>
    public bool IsClaim => Preamble >= 0 || HasGoodCrc || IsAck;

    /// <summary>Whether it can be held against what was sent.</summary>
    public bool HasContent => IsClaim || PayloadHash != 0;

    /// <param name="row">It need not be well formed.</param>
    /// <param name="shapes">The answers that the playback asks for.</param>
    /// <param name="cableDelayUs">Is taken off its arrival time.</param>
    public static LogEntry Of(LogRow row, IReadOnlyCollection<ReplyShape> shapes, double cableDelayUs)
    {
        var cells = row.Cells;
        bool Claims(ReplyShape shape) => shapes.Contains(shape) && cells.Claims(shape);
        double? First(string column) => cells.Values(column) is [var text, ..] ? AnswerRow.Number(text) : null;
        double? toaUs = First("toaUs") ?? (First(AnswerRow.TimingAdvance) * AnswerRow.TimingAdvanceStepUs);
        var (hash, flag) = cells.Payloads().Select(HashOf).Zip(cells.Values("crcOk")).FirstOrDefault(block => block.First != 0);
        flag ??= cells.Values("crcOk").FirstOrDefault();
        return new(row.TimeMs, row.CycleMs, (int)cells.Place.Line)
        {
            Preamble = Claims(ReplyShape.Detections) ? AnswerRow.PreambleIn(cells.Values("preamble")[0]) ?? -1 : -1,
            ToaUs = (float)((toaUs ?? double.NaN) - cableDelayUs),
            PayloadHash = shapes.Contains(ReplyShape.Blocks) ? hash : 0,
            HasGoodCrc = Claims(ReplyShape.Blocks),
            BareFlag = flag is null || StationLog.IsVerdict(flag) ? null : AnswerRow.IsTrue(flag),
            IsAck = Claims(ReplyShape.HarqAck),
        };
    }

    /// <summary>It leaves out the leading zeros that a spreadsheet drops.</summary>
    public static int HashOf(string hex) =>
        AnswerRow.WithoutPrefix(hex).TrimStart('0') is not "" and var digits ? digits.GetHashCode(StringComparison.OrdinalIgnoreCase) | 1 : 0;
}
