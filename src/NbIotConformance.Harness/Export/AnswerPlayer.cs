using NbIotConformance.Harness.Export.Answers;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Export;

/// <summary>How one trial of an export was answered.</summary>
/// <param name="Answered">Whether some transmission has an answer.</param>
/// <param name="Missing">Whether an answer that was needed is missing.</param>
/// <param name="Declined">The reason, if the vendor declined it.</param>
/// <param name="Failed">Whether it held an error.</param>
internal readonly record struct TrialOutcome(bool Answered, bool Missing, string? Declined, bool Failed);

/// <summary>A receiver that gives a vendor's answers back, so that each kind of case scores them as it does a live receiver's.</summary>
internal sealed class AnswerPlayer : IReceiver
{
    private readonly AnswerSheet sheet;
    private readonly long seed;
    private readonly Trial bench;
    private BlindTrial trial = null!;
    private int transmission;
    private TrialOutcome outcome;

    public AnswerPlayer(AnswerSheet sheet, ExportSettings settings)
    {
        (this.sheet, seed) = (sheet, settings.Seed);
        Info = new("answers", "", Enum.GetValues<UplinkChannel>(), settings.SampleRateHz);
        bench = new Trial(new ReceiverPort(this));
    }

    public ReceiverInfo Info { get; }

    /// <summary>The counts of the latest trial.</summary>
    public Tally Tally => bench.Tally;

    public TrialOutcome Play(BlindTrial next)
    {
        (trial, transmission, outcome) = (next, 0, default);
        trial.RunOn(bench, seed);
        return outcome with { Failed = bench.Failed };
    }

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        var answer = sheet.Find(trial, ++transmission);
        if (answer is { Unsupported: null })
        {
            outcome = outcome with { Answered = true };
            Copy(answer, reply);
        }
        else
        {
            outcome = outcome with { Missing = outcome.Missing || answer is null, Declined = outcome.Declined ?? answer?.Unsupported };
            AnswerWorst(request.Signal, bench.Workspace<Link>(), reply);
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
