using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Vita49;

/// <summary>VITA 49 packets end to end, as a receiver's UDP payloads are saved. One stream's samples are copied to a temporary file.</summary>
internal sealed class Vita49Format : CaptureFormat
{
    private const int ProbedPackets = 8;

    private static readonly SampleType UsualType = new(NumberType.Int16 with { BigEndian = true });

    public override IReadOnlyList<string> Extensions { get; } = [".vrt", ".vita49"];

    protected override bool TakesForcedFormat => true;

    /// <summary>Packets have no signature. But each gives its size, and bare samples do not lead from one like header to the next.</summary>
    public static bool StartsWithPackets(ByteRegion file)
    {
        var data = new List<VrtPacket>();
        long at = 0;
        for (int i = 0; i < ProbedPackets && at + VrtPacket.WordBytes <= file.Length; i++)
        {
            var packet = VrtPacket.Of(file.Peek(at, VrtPacket.WordBytes));
            if (!packet.IsValid)
            {
                return false;
            }

            data.AddRange(packet.IsSignalData ? [packet] : []);
            at += packet.Bytes;
        }

        // Steady samples repeat a word too, but do not count up in its middle.
        int counted = data.Index().Count(first => data.Skip(first.Index + 1).Any(next => next.Header == NextHeader(first.Item)));
        return counted >= 2 && data.DistinctBy(packet => packet.Header >> 20).Count() == 1;
    }

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var stream = new PacketStream(file, ChosenStream(options));
        var payload = files.Spool(file.Name, stream.CopyPayloads);
        stream.CheckChoice();
        var (context, continuity) = (stream.Context, stream.Continuity);
        var stated = context.Format is null || options.ForcedFormat is not null ? null : context.Type ?? throw file.Fault(
            $"its context packets give the payload format {context.Format:X8}, which is not read.",
            $"Record complex items of 8, 16 or 32 bits, or name the type with {BareSamples.ForceOption}.");
        var type = BareSamples.TypeOf(stated ?? (options.Format is { } name ? SampleType.Parse(name, "--format") : UsualType), options);
        var contents = BareSamples.Read("VITA 49", [payload], type, 1, stated is null ? "--format" : BareSamples.ForceOption);
        List<SampleGap> gaps = [.. continuity.Losses.Select(loss => new SampleGap(loss.BeforeByte / type.Bytes, loss.LostBytes / type.Bytes))];
        string?[] warnings =
        [
            (options.ForcedFormat ?? options.Format ?? stated?.Name) is null
                ? $"No context packet states the sample type, so the usual {UsualType.Name} is taken. Confirm or change it with --format."
                : null,
            gaps.Count == 0 ? null : Invariant($"Lost samples: the packets show {gaps.Sum(gap => gap.LostSamples)} missing in ")
                + Invariant($"{NumberText.Count(gaps.Count, "place")}, first before sample {gaps[0].BeforeSample}."),
            stream.IsCutShort ? "The last packet is cut short, and is left out." : null,
            stream.IsRetuned ? "The context packets show that the radio was retuned during the recording." : null,
        ];
        return contents with
        {
            IsHeaderless = stated is null,
            SampleRateHz = context.SampleRateHz ?? RateOf(continuity, type, options),
            CentreFrequencyHz = context.CentreFrequencyHz,
            BandwidthHz = context.BandwidthHz,
            Gaps = gaps,
            Warnings = [.. contents.Warnings, .. warnings.OfType<string>()],
        };
    }

    private static uint NextHeader(VrtPacket packet) => (packet.Header & 0xFFF0_FFFF) | ((uint)((packet.Count + 1) & 0xF) << 16);

    // A rate from timestamps depends on the sample type and on their rounding, so the user's own comes first.
    private static double? RateOf(VrtContinuity continuity, SampleType type, CaptureOptions options) =>
        options.SampleRateHz is null && continuity.BytesPerSecond is { } bytes ? Math.Round(bytes / type.Bytes, 1) : null;

    private static uint? ChosenStream(CaptureOptions options) => options.Member is not { } member ? null
        : Numbers.Parse(member) is >= 0 and <= uint.MaxValue and var id && double.IsInteger(id) ? (uint)id
        : throw new InputException($"--member is {Quoting.Quote(member)}. In VITA 49 it is a stream identifier, such as 1 or 0x90000003.");

    /// <summary>One pass over the packets, which keeps those of the chosen stream, or else of the first.</summary>
    private sealed class PacketStream(ByteRegion file, uint? chosen)
    {
        private readonly List<uint> dataStreams = [];
        private readonly Dictionary<uint, VrtContext> contexts = [];

        public VrtContinuity Continuity { get; } = new();

        /// <summary>A lone context stream describes the data, whatever its identifier.</summary>
        public VrtContext Context =>
            contexts.GetValueOrDefault(Kept) ?? (dataStreams.Count == 1 && contexts.Count == 1 ? contexts.First().Value : new());

        public bool IsCutShort { get; private set; }

        public bool IsRetuned { get; private set; }

        private uint Kept => chosen ?? dataStreams.FirstOrDefault();

        public void CopyPayloads(Stream payloads)
        {
            using var input = new BufferedStream(file.AsStream(), 1 << 18);
            var bytes = new byte[VrtPacket.LongestBytes];
            for (long at = 0; at < file.Length;)
            {
                bool hasHeader = input.ReadAtLeast(bytes.AsSpan(0, VrtPacket.WordBytes), VrtPacket.WordBytes, false) == VrtPacket.WordBytes;
                var packet = VrtPacket.Of(bytes);
                if (hasHeader && !packet.IsValid)
                {
                    throw file.Fault(
                        $"byte {at} should start a VITA 49 packet, but holds {packet.Header:X8}.",
                        "The file is damaged there, or is not bare big-endian packets. Save the UDP payloads alone.");
                }

                IsCutShort = !hasHeader || at + packet.Bytes > file.Length;
                if (IsCutShort)
                {
                    return;
                }

                input.ReadExactly(bytes.AsSpan(VrtPacket.WordBytes..packet.Bytes));
                Take(packet, bytes.AsSpan(0, packet.Bytes), payloads);
                at += packet.Bytes;
            }
        }

        public void CheckChoice()
        {
            if (dataStreams.Count == 0)
            {
                throw file.Fault("it holds no whole VITA 49 signal data packet.");
            }

            if (chosen is null ? dataStreams.Count > 1 : !dataStreams.Contains(Kept))
            {
                throw file.Fault(
                    $"it holds the VITA 49 stream{(dataStreams.Count > 1 ? "s" : "")} {Wording.And(dataStreams)}. Choose one with --member.");
            }
        }

        private void Take(VrtPacket packet, ReadOnlySpan<byte> bytes, Stream payloads)
        {
            uint id = packet.StreamId(bytes);
            if (packet.IsContext)
            {
                TakeContext(id, bytes[packet.Payload]);
            }
            else if (packet.IsSignalData)
            {
                if (!dataStreams.Contains(id))
                {
                    dataStreams.Add(id);
                }

                if (id == Kept)
                {
                    Continuity.Add(packet.Count, packet.Time(bytes), bytes[packet.Payload].Length);
                    payloads.Write(bytes[packet.Payload]);
                }
            }

            if (Math.Max(dataStreams.Count, contexts.Count) > CaptureLimits.Antennas || Continuity.Losses.Count > CaptureLimits.Parts)
            {
                throw file.Fault(
                    $"it is over the limit of {CaptureLimits.Antennas} streams, or of {CaptureLimits.Parts} places with lost packets.",
                    "It is damaged, or is not VITA 49.");
            }
        }

        private void TakeContext(uint id, ReadOnlySpan<byte> payload)
        {
            var before = contexts.GetValueOrDefault(id) ?? new();
            var after = contexts[id] = before.With(payload);
            if (id != Kept && dataStreams.Contains(id))
            {
                return;
            }

            IsRetuned |= (before.CentreFrequencyHz ?? after.CentreFrequencyHz) != after.CentreFrequencyHz;
            if ((before.SampleRateHz ?? after.SampleRateHz) != after.SampleRateHz || (before.Format ?? after.Format) != after.Format)
            {
                throw file.Fault("the sample rate or the payload format changes during the recording. Record at one setting.");
            }
        }
    }
}
