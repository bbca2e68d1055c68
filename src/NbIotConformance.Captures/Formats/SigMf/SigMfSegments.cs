using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>The "captures" of a SigMF recording: where its samples lie among headers, and where some were lost.</summary>
internal sealed class SigMfSegments
{
    private readonly List<SampleGap> gaps = [];
    private readonly List<string> warnings = [];

    public SigMfSegments(MetadataNode root, ByteRegion file, SampleType type, int channels, Scaling? scaling)
    {
        var segments = root["captures"].Items().Select(Segment.Read).OrderBy(segment => segment.Start).ToList();

        // The specification calls indices absolute in one place and relative to the file in another. The first segment shows which was meant.
        long offset = root["global"]["core:offset"].Count() ?? 0;
        FirstIndex = segments.Count > 0 && segments[0].Start < offset ? 0 : offset;
        segments = [.. segments.Select(segment => segment with { Start = segment.Start - FirstIndex })];

        long trailing = root["global"]["core:trailing_bytes"].Count() ?? 0;
        var data = file.Slice(0, file.Length - file.Slice(0, trailing, "core:trailing_bytes").Length, "the data");
        var runs = RunsBetweenHeaders(data, segments, type.Bytes * channels).Where(run => run.Length > 0).ToList();
        if (runs.Count > CaptureLimits.Parts)
        {
            throw root.File.Fault($"more segments have a header than the limit of {CaptureLimits.Parts}.", "");
        }

        Contents = BareSamples.Read("SigMF", runs.Count > 0 ? runs : [data with { Length = 0 }], type, channels, scaling: scaling);
        CentreFrequencyHz = segments.FirstOrDefault()?.FrequencyHz;
        NoteBreaks([.. segments.Where(segment => segment.Start < Contents.Tracks[0].Length)]);
    }

    public CaptureContents Contents { get; }

    /// <summary>The number that the metadata gives to the file's first sample.</summary>
    public long FirstIndex { get; }

    public double? CentreFrequencyHz { get; }

    public IReadOnlyList<SampleGap> Gaps => gaps;

    public IReadOnlyList<string> Warnings => warnings;

    private static IEnumerable<ByteRegion> RunsBetweenHeaders(ByteRegion data, List<Segment> segments, int stepBytes)
    {
        long position = 0, headers = 0;
        foreach (var segment in segments.Where(segment => segment.HeaderBytes > 0))
        {
            var headerAt = ((Int128)segment.Start * stepBytes) + headers;
            if (headerAt >= data.Length)
            {
                break;
            }

            yield return data.Slice(position, headerAt - position, "a segment");
            headers += data.Slice((long)headerAt, segment.HeaderBytes, "core:header_bytes").Length;
            position = (long)headerAt + segment.HeaderBytes;
        }

        yield return data.From(position);
    }

    private void NoteBreaks(List<Segment> segments)
    {
        long lostSoFar = segments is [{ GlobalIndex: { } first } start, ..] ? first - start.Start : FirstIndex;
        foreach (var segment in segments.Skip(1))
        {
            if (segment.GlobalIndex - segment.Start is { } lost && lost > lostSoFar)
            {
                gaps.Add(new SampleGap(segment.Start, lost - lostSoFar));
                lostSoFar = lost;
            }
        }

        if (gaps.Count > 0)
        {
            string places = gaps.Count == 1 ? "" : Invariant($" in {gaps.Count} places, first");
            warnings.Add(Invariant(
                $"Lost samples: core:global_index shows {gaps.Sum(gap => gap.LostSamples)} missing{places} before sample {gaps[0].BeforeSample}."));
        }

        if (CentreFrequencyHz is { } tunedHz && segments.Find(segment => (segment.FrequencyHz ?? tunedHz) != tunedHz) is { } moved)
        {
            warnings.Add(Invariant($"The radio was retuned at sample {moved.Start}, from {CentreFrequencyHz} Hz to {moved.FrequencyHz} Hz."));
        }
    }

    private sealed record Segment(long Start, long HeaderBytes, long? GlobalIndex, double? FrequencyHz)
    {
        public static Segment Read(MetadataNode node) => new(
            node["core:sample_start"].Count() ?? 0,
            node["core:header_bytes"].Count() ?? 0,
            node["core:global_index"].Count(),
            node["core:frequency"].Number());
    }
}
