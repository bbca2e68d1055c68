using MathNet.Numerics.Distributions;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Kinds;

/// <summary>NPUSCH format 1 throughput with HARQ (TS 36.104 V19.2.0 8.5.1, 7.2 and 7.3). A trial is one HARQ process.</summary>
internal sealed class NpuschThroughputKind : CaseKind
{
    private const int MostTransmissions = 16;

    // Blocks by the transmission, from 1, on which they were delivered.
    private const string DeliveredOn = "deliveredOn";
    private const string NeverDelivered = "neverDelivered";
    private const string FalseCrc = "falseCrc";

    public override string Name => "npusch-throughput";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "harqTransmissions", "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var scenario = ScenarioReader.Read(keys, context, UplinkChannel.Npusch1);
        int transmissions = keys.Integer("harqTransmissions", 1, MostTransmissions, 1);
        if (transmissions > 1 && scenario.Recording is not null)
        {
            throw keys.Invalid("harqTransmissions", "1 with a capture, which cannot be retransmitted");
        }

        int blocks = ((Npusch1Config)scenario.Signal.Config).TransportBlocks;
        var throughput = new Limits(keys, ["throughput"]).Rate("throughput", Bound.AtLeast, 0.7, blocks * transmissions, usualUnits: blocks)!;
        var series = new TrialSeries(context.Id, [throughput], trial => RunProcess(trial, scenario, transmissions, throughput))
        {
            Cost = scenario.Cost,
        };
        Reading?[] readings =
        [
            Readings.Throughput, transmissions > 1 ? Readings.Harq : null, blocks > 1 ? Readings.TwoBlocks : null, Readings.OfIdentity(scenario),
        ];
        return new CasePlan([series], scenario, readings.OfType<Reading>())
        {
            Describe = tallies => Describe(tallies[0], transmissions) with
            {
                Diagnoses = throughput.Decide(tallies[0]) == Verdict.Fail && Diagnose(tallies[0], throughput, scenario) is { } text ? [text] : [],
            },
        };
    }

    private static void RunProcess(Trial trial, Scenario scenario, int transmissions, RateCheck throughput)
    {
        var link = Link.Begin(trial, scenario);
        var first = (Npusch1Config)link.Config;
        Span<bool> settled = stackalloc bool[first.TransportBlocks];
        int sent = 0, delivered = 0;
        for (int index = 0; index < transmissions && settled.Contains(false); index++)
        {
            var (grant, startS) = trial.Workspace<HarqProcess>().Transmission(first, index);
            var reply = link.Send(grant, startS, newData: index == 0);
            for (int block = 0; block < settled.Length; block++)
            {
                if (settled[block])
                {
                    continue;
                }

                // A good CRC is acknowledged, so the device stops sending even if the payload is wrong.
                sent++;
                settled[block] = block < reply.BlockCount && reply.CrcOk(block);
                if (settled[block] && link.Truth.IsIn(reply, block))
                {
                    delivered++;
                    trial.Tally.Add(DeliveredOn, index + 1);
                }
                else if (settled[block] || index == transmissions - 1)
                {
                    trial.Tally.Add(settled[block] ? FalseCrc : NeverDelivered);
                }
            }
        }

        trial.Failed = throughput.Record(trial.Tally, errors: sent - delivered, units: sent);
    }

    private static CaseDetails Describe(Tally tally, int transmissions)
    {
        var bars = Enumerable.Range(1, transmissions).Select(on => new Bar(Numbers.Show(on), tally.Count(DeliveredOn, on)))
            .Append(new Bar("never", tally.Count(NeverDelivered), Failing: true))
            .Append(new Bar("false CRC", tally.Count(FalseCrc), Failing: true));
        return new CaseDetails
        {
            Quantities =
            [
                new("blocksDelivered", "Blocks delivered", tally.Histogram(DeliveredOn).Sum(bin => bin.Count)),
                new(NeverDelivered, "Blocks never delivered", tally.Count(NeverDelivered)),
                new(FalseCrc, "Good CRC claimed over a wrong payload", tally.Count(FalseCrc)),
            ],
            Histograms = [new Histogram("HARQ", "Transmission on which a block was delivered", [.. bars])],
        };
    }

    private static string? Diagnose(Tally tally, RateCheck throughput, Scenario scenario)
    {
        long delivered = tally.Histogram(DeliveredOn).Sum(bin => bin.Count), atOnce = tally.Count(DeliveredOn, 1);
        long lost = tally.Count(NeverDelivered) + tally.Count(FalseCrc), blocks = delivered + lost;
        long resent = throughput.RateIn(tally).Units - blocks;
        if (tally.Count(FalseCrc) >= Math.Max(4, 0.5 * lost))
        {
            return "A good CRC is claimed over a wrong payload: check the CRC, and the order of bits and bytes.";
        }

        if (delivered == 0)
        {
            return "No block is ever delivered.";
        }

        // With random keys, a block that never gets through may as well have a configuration that the receiver gets wrong.
        if (scenario.Signal.RandomKeys.Count > 0)
        {
            return null;
        }

        // With soft combining a retransmission succeeds far more often than a first try. In slow fading it meets the same fade,
        // which makes the two about equal with combining, and makes the retransmission much the worse without.
        double withoutGain = Math.Min(1, (double)atOnce / blocks * (scenario.Propagation.Profile.Fades ? 0.6 : 1.5));
        return atOnce >= 4 && resent > 0 && Binomial.CDF(withoutGain, (int)Math.Min(resent, int.MaxValue), delivered - atOnce) < Check.PassRisk
            ? "Retransmissions bring no gain: they succeed no more often than they would without soft combining."
            : null;
    }
}
