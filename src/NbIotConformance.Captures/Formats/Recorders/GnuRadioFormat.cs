using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Recorders;

/// <summary>GNU Radio's File Meta Sink: segments of samples, each with a header before it or in a second file, NAME.hdr.</summary>
internal sealed class GnuRadioFormat : CaptureFormat
{
    private const string DetachedExtension = ".hdr";
    private const int FixedHeaderBytes = 149;

    public override IReadOnlyList<string> Extensions => [];

    protected override bool TakesForcedFormat => true;

    /// <summary>The detached headers of a data file, if it has them. Other paths are unchanged.</summary>
    public static string HeadersFor(string path)
    {
        using var probe = new OpenFiles();
        string headers = path + DetachedExtension;
        return File.Exists(headers) && new FileInfo(headers).Length > 0 && IsHeader(probe.Open(headers).Peek(0, FixedHeaderBytes)) ? headers : path;
    }

    protected override bool HasSignature(ReadOnlySpan<byte> start) => IsHeader(start);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var detached = EndsWithAny(file.Name, [DetachedExtension]) ? files.Open(file.Name[..^DetachedExtension.Length]) : null;
        var warnings = new List<string>();
        var segments = ReadSegments(file, detached, warnings).FindAll(segment => segment.Data.Length > 0);
        var first = segments.FirstOrDefault() ?? throw file.Fault("the file holds no samples.");
        if (segments.Find(segment => (segment.Type, segment.RateHz) != (first.Type, first.RateHz)) is { } changed)
        {
            throw file.Fault(
                $"the samples change from {first.Type.Name} at {first.RateHz} Hz to {changed.Type.Name} at {changed.RateHz} Hz.",
                "Record each rate to a file of its own.");
        }

        int antennas = options.Antennas ?? 1;
        var type = BareSamples.TypeOf(first.Type, options);
        var contents = BareSamples.Read("GNU Radio", Runs(segments), type, antennas);
        var gaps = Gaps(segments, type.Bytes * antennas);
        if (gaps.Count > 0)
        {
            warnings.Add(Invariant(
                $"Lost samples: rx_time shows {gaps.Sum(gap => gap.LostSamples)} missing, first before sample {gaps[0].BeforeSample}."));
        }

        if (segments.Select(segment => segment.FrequencyHz).OfType<double>().Distinct().ToList() is [var fromHz, var toHz, ..])
        {
            warnings.Add(Invariant($"The radio was retuned, from {fromHz} Hz to {toHz} Hz."));
        }

        return contents with
        {
            SampleRateHz = first.RateHz,
            CentreFrequencyHz = first.FrequencyHz,
            Gaps = gaps,
            Warnings = [.. contents.Warnings, .. warnings],
        };
    }

    private static bool IsHeader(ReadOnlySpan<byte> start) => PmtReader.StartsDictionary(start) && start.IndexOf("rx_rate"u8) >= 0;

    private static List<Segment> ReadSegments(ByteRegion file, ByteRegion? detached, List<string> warnings)
    {
        var segments = new List<Segment>();
        var data = detached ?? file;
        for (long headerAt = 0, dataAt = 0; headerAt + FixedHeaderBytes <= file.Length;)
        {
            if (segments.Count == CaptureLimits.Parts)
            {
                throw file.Fault(
                    $"the file has more segments than the limit of {CaptureLimits.Parts}.", "Record with longer segments or fewer tags.");
            }

            var header = new Header(file, headerAt);
            headerAt += header.Bytes;
            dataAt = detached is null ? headerAt : dataAt;

            // The sink writes a segment's length when it closes it, so an interrupted recording ends in one that claims no bytes.
            long stated = header.Count("bytes"), there = data.Length - dataAt;
            bool isLast = detached is null ? !IsHeader(file.Peek(headerAt, FixedHeaderBytes)) : headerAt + FixedHeaderBytes > file.Length;
            long length = stated > there || (isLast && (stated == 0 || detached is not null)) ? there : stated;
            if (length != stated)
            {
                warnings.Add(Invariant($"A header states {stated} bytes of samples, where the file holds {there}. It was read to its end."));
            }

            segments.Add(
                new Segment(data.Slice(dataAt, length, "a segment"), header.Type, header.Number("rx_rate"), header.Time, header.FrequencyHz));
            dataAt += length;
            headerAt = stated > there ? file.Length : detached is null ? dataAt : headerAt;
        }

        return segments;
    }

    // Detached segments touch, and a real stream that is read as I and Q may be parted between the two.
    private static List<ByteRegion> Runs(List<Segment> segments) => segments[0].Data.Start == 0
        ? [segments[0].Data with { Length = segments.Sum(segment => segment.Data.Length) }]
        : segments.ConvertAll(segment => segment.Data);

    // A segment that another tag began repeats an earlier time, so each time is held against the last one that was known to be true.
    private static List<SampleGap> Gaps(List<Segment> segments, int stepBytes)
    {
        var gaps = new List<SampleGap>();
        var (anchor, anchorBytes, bytes) = (segments[0], 0L, 0L);
        foreach (var segment in segments)
        {
            double elapsedS = (segment.Time.WholeS - anchor.Time.WholeS) + (segment.Time.FractionS - anchor.Time.FractionS);
            double lost = Math.Round(((elapsedS * anchor.RateHz * anchor.Type.Bytes) - (bytes - anchorBytes)) / stepBytes);

            // A jump of years is the first true time, after the zero that the sink starts from.
            if (lost is >= 1 and < 1e12)
            {
                gaps.Add(new SampleGap(bytes / stepBytes, (long)lost));
            }

            (anchor, anchorBytes) = lost >= 1 ? (segment, bytes) : (anchor, anchorBytes);
            bytes += segment.Data.Length;
        }

        return gaps;
    }

    private sealed record Segment(ByteRegion Data, SampleType Type, double RateHz, (double WholeS, double FractionS) Time, double? FrequencyHz);

    private sealed class Header
    {
        private readonly ByteRegion file;
        private readonly Dictionary<string, object?> fields;

        public Header(ByteRegion file, long offset)
        {
            this.file = file;
            fields = new PmtReader(file, file.Peek(offset, FixedHeaderBytes)).ReadDictionary();
            Bytes = Count("strt") >= FixedHeaderBytes ? Count("strt") : throw Fault("strt");
            var tags = file.ReadBytes(offset + FixedHeaderBytes, Bytes - FixedHeaderBytes, "a header");
            FrequencyHz = tags.Length > 0 && new PmtReader(file, tags).ReadDictionary().GetValueOrDefault("rx_freq") is double hz
                && double.IsFinite(hz) ? hz : null;
        }

        public long Bytes { get; }

        public double? FrequencyHz { get; }

        public (double WholeS, double FractionS) Time =>
            fields.GetValueOrDefault("rx_time") is object[] and [double whole, double fraction] ? (whole, fraction) : default;

        // In the order of gr_file_types: byte, short, int, long, long long, float, double.
        public SampleType Type => new(
            Count("type") switch
            {
                0 => new NumberType('i', 1),
                1 => NumberType.Int16,
                2 => new NumberType('i', 4),
                3 => new NumberType('i', Count("size") == (IsComplex ? 16 : 8) ? 8 : 4),
                4 => new NumberType('i', 8),
                5 => NumberType.Float32,
                6 => new NumberType('f', 8),
                _ => throw Fault("type"),
            },
            IsComplex);

        private bool IsComplex => fields.GetValueOrDefault("cplx") is true;

        public double Number(string key) => fields.GetValueOrDefault(key) is double value && double.IsFinite(value) ? value : throw Fault(key);

        public long Count(string key) => Number(key) is >= 0 and < 1e18 and var count ? (long)count : throw Fault(key);

        private InputException Fault(string key) => file.Fault($"a GNU Radio header has no valid '{key}'. Copy or record the file again.");
    }
}
