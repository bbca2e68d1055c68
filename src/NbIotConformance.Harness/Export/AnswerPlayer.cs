using NbIotConformance.Harness.Export.Answers;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Export;

/// <summary>How one trial of an export was answered.</summary>
/// <param name="Id">As the vendor knows it.</param>
/// <param name="Answered">Whether some transmission has an answer.</param>
/// <param name="Missing">Whether an answer that was needed is missing.</param>
/// <param name="Declined">The reason, if the vendor declined it.</param>
/// <param name="Failed">Whether it held an error.</param>
internal readonly record struct TrialOutcome(string Id, bool Answered = false, bool Missing = false, string? Declined = null, bool Failed = false);

/// <summary>A receiver that gives a vendor's answers back, so that each kind of case scores them as it does a live receiver's.</summary>
internal sealed class AnswerPlayer : IReceiver
{
    private readonly AnswerSheet sheet;
    private readonly long seed;
    private readonly Trial bench;
    private readonly List<TrialOutcome> outcomes = [];
    private IReadOnlyList<BlindTrial> parts = [];
    private int transmission;

    public AnswerPlayer(AnswerSheet sheet, ExportSettings settings)
    {
        (this.sheet, seed) = (sheet, settings.Seed);
        Info = new("answers", "", Enum.GetValues<UplinkChannel>(), settings.SampleRateHz);
        bench = new Trial(new ReceiverPort(this));
    }

    public ReceiverInfo Info { get; }

    /// <summary>The counts of the latest trial.</summary>
    public Tally Tally => bench.Tally;

    /// <summary>Plays one trial, and says how each of the parts that it reached was answered.</summary>
    /// <param name="trialParts">All parts of the trial, by turn. The answers to one block decide which part comes next.</param>
    public TrialOutcome[] Play(IReadOnlyList<BlindTrial> trialParts)
    {
        parts = trialParts;
        outcomes.Clear();
        parts[0].RunWholeOn(bench, seed);

        // In a stretch, a block that needs a second transmission is no failure of the vendor's.
        return [.. outcomes.Select(outcome => outcome with { Failed = bench.Failed && parts.Count == 1 })];
    }

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        var link = bench.Workspace<Link>();
        var part = parts[link.BlockTurn];
        if (request.NewData)
        {
            transmission = 0;
            outcomes.Add(new TrialOutcome(part.Id));
        }

        var (outcome, answer) = (outcomes[^1], sheet.Find(part, ++transmission));
        if (answer is { Unsupported: null })
        {
            outcomes[^1] = outcome with { Answered = true };
            Copy(answer, reply);
        }
        else
        {
            outcomes[^1] = outcome with { Missing = outcome.Missing || answer is null, Declined = outcome.Declined ?? answer?.Unsupported };
            AnswerWorst(request.Signal, link, reply);
        }
    }

    private static void Copy(ReceiverReply answer, ReceiverReply reply)
    {
        reply.HarqAck = answer.HarqAck;
        foreach (var detection in answer.Detections)
        {
            reply.AddDetection(detection.Preamble, detection.ToaUs);
        }

        for (int block = 0; block < answer.BlockCount; block++)
        {
            reply.AddBlock(answer.CrcOk(block), answer.Payload(block));
        }
    }

    // Silence is the right answer to noise, so a missing answer must not be taken for it.
    private static void AnswerWorst(SignalConfig signal, Link link, ReceiverReply reply)
    {
        switch (signal)
        {
            case NprachConfig:
                reply.AddDetection(preamble: -1, toaUs: 0);
                break;
            case Npusch1Config grant:
                for (int block = 0; block < grant.TransportBlocks; block++)
                {
                    reply.AddBlock(crcOk: !link.HasSignal, link.HasSignal ? [.. link.Truth.Block(block).ToArray().Select(bits => (byte)~bits)] : []);
                }

                break;
            default:
                reply.HarqAck = link.HasSignal && link.Truth.HarqAck == HarqAck.Ack ? HarqAck.Dtx : HarqAck.Ack;
                break;
        }
    }
}
