using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Comparisons.Measures;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Kinds;

/// <summary>The bit error rate of decoded NPUSCH format 1 payloads, with the block error rate beside it. A trial is one HARQ process.</summary>
internal sealed class NpuschBerKind : CaseKind
{
    private const int MostTransmissions = 16;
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
        var scenario = ScenarioReader.Read(keys, context, UplinkChannel.Npusch1);
        if (scenario is { Recording: not null, Signal.Payload: null })
        {
            throw keys.Section("signal").Invalid(
                "payloadSha256",
                "payload, or the right hash",
                " The recorded burst does not decode to it, and bit errors cannot be counted against a hash.");
        }

        int transmissions = keys.Integer("harqTransmissions", 1, MostTransmissions, 1);
        if (transmissions > 1 && scenario.Recording is not null)
        {
            throw keys.Invalid("harqTransmissions", "1 with a capture, which cannot be retransmitted");
        }

        var grant = (Npusch1Config)scenario.Signal.Config;
        int bits = grant.TbsBits * grant.TransportBlocks;
        var ber = new Limits(keys, ["ber"]).Rate("ber", Bound.AtMost, 0.1, bits, usualUnits: bits)!;
        if (ber.Limit >= GuessingRate)
        {
            throw keys.Section("limits").Invalid("ber", "a limit under 0.5, which is what guessing reaches");
        }

        // It only counts, and its limit is never judged.
        var bler = new RateCheck("bler", ber.Limit, Bound.AtMost, grant.TransportBlocks);
        var series = new TrialSeries(context.Id, [ber], trial => RunProcess(trial, scenario, transmissions, ber, bler)) { Cost = scenario.Cost };
        Reading?[] readings = [Definition, transmissions > 1 ? Readings.Harq : null];
        return new CasePlan([series], scenario, readings.OfType<Reading>()) { Describe = tallies => Describe(tallies[0], ber, bler) };
    }

    private static void RunProcess(Trial trial, Scenario scenario, int transmissions, RateCheck ber, RateCheck bler)
    {
        var link = Link.Begin(trial, scenario);
        var first = (Npusch1Config)link.Config;
        Span<bool> settled = stackalloc bool[first.TransportBlocks];
        int wrongBits = 0, wrongBlocks = 0;
        for (int index = 0; settled.Contains(false); index++)
        {
            var (grant, startS) = trial.Workspace<HarqProcess>().Transmission(first, turn: index, attempt: index);
            var reply = link.Send(grant, startS, newData: index == 0);
            for (int block = 0; block < settled.Length; block++)
            {
                // A block is scored once: when it is acknowledged, or on the last transmission.
                bool acknowledged = block < reply.BlockCount && reply.CrcOk(block);
                if (settled[block] || !(acknowledged || index == transmissions - 1))
                {
                    continue;
                }

                settled[block] = true;
                int errors = BitErrors.In(reply, block, link.Truth.Block(block));
                (wrongBits, wrongBlocks) = (wrongBits + errors, wrongBlocks + Math.Sign(errors));
                trial.Tally.Add(Unanswered, amount: BitErrors.IsAnswered(reply, block, first.TbsBits / 8) ? 0 : 1);
                trial.Tally.Add(FalseCrc, amount: acknowledged && errors > 0 ? 1 : 0);
            }
        }

        bler.Record(trial.Tally, wrongBlocks, first.TransportBlocks);
        trial.Failed = ber.Record(trial.Tally, wrongBits, first.TbsBits * first.TransportBlocks);
    }

    private static CaseDetails Describe(Tally tally, RateCheck ber, RateCheck bler)
    {
        var (bits, blocks) = (ber.RateIn(tally), bler.RateIn(tally));
        if (blocks.Trials == 0)
        {
            return new();
        }

        double low = blocks.LowerBound(Estimate.ShownRisk), high = blocks.UpperBound(Estimate.ShownRisk);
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
}
