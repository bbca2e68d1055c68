using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>The bit error rate of decoded NPUSCH format 1 payloads, with the block error rate beside it. A trial is one HARQ process.</summary>
public sealed class NpuschBerKind : CaseKind
{
    private const double GuessingRate = 0.5;
    private const string Unanswered = "unanswered", FalseCrc = "falseCrc";

    private static readonly Reading Definition = new(
        "Bit error rate",
        "3GPP sets no limit; each case names the source of its own. It counts the payload's bits after decoding, whatever the CRC says. "
        + "A block that is missing or has the wrong length counts as half wrong. Bit errors come in blocks, so the trial is the unit of evidence.");

    public override string Name => "npusch-ber";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "harqTransmissions", "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var scenario = ScenarioReader.Read(keys, context, PhysicalChannel.Npusch1);
        if (scenario is { Recording: not null, Signal.Payload: null })
        {
            throw keys.Section("signal").Invalid(
                "payloadSha256",
                "payload, or the right hash",
                " The recorded burst does not decode to it, and bit errors cannot be counted against a hash.");
        }

        int transmissions = HarqLoop.ReadTransmissions(keys, scenario);
        var grant = (Npusch1Config)scenario.Signal.Config;
        int bits = grant.TbsBits * grant.TransportBlocks;
        var ber = new Limits(keys, ["ber"]).Rate("ber", Bound.AtMost, 0.1, bits, usualUnits: bits)!;
        if (ber.Limit >= GuessingRate)
        {
            throw keys.Section("limits").Invalid("ber", "a limit under 0.5, which is what guessing reaches");
        }

        // It only counts, and its limit is never judged.
        var bler = new RateCheck("bler", ber.Limit, Bound.AtMost, grant.TransportBlocks);
        var series = TrialSeries.Of(new(scenario, context.Id) { HarqTransmissions = transmissions }, [ber], Run) with
        {
            Meters = () => [Meter.Of(ber), new RateMeter(bler, transmissions > 1 ? "BLER after HARQ" : null)],
        };
        Reading?[] readings = [Definition, transmissions > 1 ? NpuschReadings.Harq : null];
        return PerfectKnowledge.AddTo(new([series], scenario, readings.OfType<Reading>()) { Describe = tallies => Describe(tallies[0], ber, bler) });

        void Run(Bench bench)
        {
            var count = default(Count);
            HarqLoop.Run(bench, ref count);
            bler.Record(bench.Tally, count.WrongBlocks, grant.TransportBlocks);
            bench.Failed = ber.Record(bench.Tally, count.WrongBits, bits);
        }
    }

    private static CaseDetails Describe(Tally tally, RateCheck ber, RateCheck bler)
    {
        var (bits, blocks) = (ber.RateIn(tally), bler.RateIn(tally));
        if (blocks.Trials == 0)
        {
            return new();
        }

        double low = blocks.LowerBound(Check.ShownRisk), high = blocks.UpperBound(Check.ShownRisk);
        return new CaseDetails
        {
            Quantities =
            [
                new("bler", "Block error rate", bler.ValueOf(blocks.Value), Low: bler.ValueOf(low), High: bler.ValueOf(high)),
                new("bits", "Bits sent", bits.Units),
                new("bitErrors", "Bits wrong", bits.Errors),
                new(Unanswered, "Blocks missing or of the wrong length", tally.Count(Unanswered)),
                new(FalseCrc, "Good CRC claimed over a wrong payload", tally.Count(FalseCrc)),
            ],
            Diagnoses = ber.Decide(tally) == Verdict.Fail && Diagnose(tally, blocks.Errors) is { } text ? [text] : [],
        };
    }

    private static string? Diagnose(Tally tally, long wrongBlocks) =>
        2 * tally.Count(Unanswered) >= wrongBlocks
            ? "Blocks are missing or have the wrong length. Answer with the best guess, without its CRC bits, even when the CRC fails."
            : 2 * tally.Count(FalseCrc) >= wrongBlocks
                ? "A good CRC is claimed over a wrong payload: check the CRC, and the order of bits and bytes."
                : null;

    private struct Count : IBlockCount
    {
        public int WrongBits { get; private set; }

        public int WrongBlocks { get; private set; }

        // A block is scored once: when it is acknowledged, or on its last transmission.
        public void Add(Bench bench, ReceiverReply reply, int block, bool isAcknowledged)
        {
            if (isAcknowledged || bench.Trial.Attempt + 1 == bench.Trial.Source.HarqTransmissions)
            {
                var sent = bench.Trial.Truth.Block(block);
                int errors = BitErrors.In(reply, block, sent);
                WrongBits += errors;
                WrongBlocks += Math.Sign(errors);
                bench.Tally.Add(Unanswered, amount: BitErrors.IsAnswered(reply, block, sent.Length) ? 0 : 1);
                bench.Tally.Add(FalseCrc, amount: isAcknowledged && errors > 0 ? 1 : 0);
            }
        }
    }
}
