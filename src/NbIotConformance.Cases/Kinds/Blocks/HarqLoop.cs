using System.Numerics.Tensors;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Blocks;

/// <summary>Counts each transmission of a transport block that was not yet acknowledged.</summary>
internal interface IBlockCount
{
    /// <param name="bench">Its trial is at that transmission.</param>
    /// <param name="reply">The answer to it.</param>
    /// <param name="block">Which of the grant's blocks.</param>
    /// <param name="isAcknowledged">Whether the reply claims a good CRC for it.</param>
    void Add(Bench bench, ReceiverReply reply, int block, bool isAcknowledged);
}

/// <summary>Sends the blocks of a trial as their sender would: each until it is acknowledged, or has had its last transmission.</summary>
internal static class HarqLoop
{
    public const int MostTransmissions = 16;

    public static int ReadTransmissions(Fields keys, Scenario scenario)
    {
        int transmissions = keys.Integer("harqTransmissions", 1, MostTransmissions, 1);
        var channel = ChannelModule.Of(scenario.Signal.Config);
        string? obstacle = scenario.Recording is not null ? "a capture, which cannot be retransmitted"
            : channel.Retransmission(scenario.Signal.Config, attempt: 1) is null ? $"{channel.Title}, which has no HARQ"
            : null;
        return transmissions > 1 && obstacle is not null ? throw keys.Invalid("harqTransmissions", $"1 with {obstacle}") : transmissions;
    }

    public static void Run<T>(Bench bench, ref T count)
        where T : struct, IBlockCount
    {
        var trial = bench.Trial;

        // For each block of the grant, the transmission at which its process next takes new data.
        Span<int> nextNew = stackalloc int[BlockSizes.Of(trial.Config).Count];
        if (trial.Source.HarqWindow is not { } window)
        {
            SendBlock(bench, trial.Source.HarqTransmissions, nextNew, ref count);
            return;
        }

        int end = trial.WarmUp + window.CountedTransmissions;
        for (int transmission = 0; transmission < end; transmission = TensorPrimitives.Min<int>(nextNew))
        {
            trial.BeginBlock(transmission);
            SendBlock(bench, Math.Min(trial.Source.HarqTransmissions, end - transmission), nextNew, ref count);
            if (!window.HasSeparateProcesses)
            {
                nextNew.Fill(transmission + trial.Attempt + 1);
            }
        }
    }

    // A request is new for all its blocks or for none. So a process that was still busy at this time was counted then, and sits this one out.
    private static void SendBlock<T>(Bench bench, int mostTransmissions, Span<int> nextNew, ref T count)
        where T : struct, IBlockCount
    {
        Span<bool> acknowledged = stackalloc bool[nextNew.Length];
        for (int block = 0; block < acknowledged.Length; block++)
        {
            acknowledged[block] = nextNew[block] > bench.Trial.BlockStart;
        }

        while (true)
        {
            var reply = bench.Ask();
            for (int block = 0; block < acknowledged.Length; block++)
            {
                if (!acknowledged[block])
                {
                    // A good CRC is acknowledged, so the sender stops even if the payload is wrong.
                    acknowledged[block] = block < reply.BlockCount && reply.CrcOk(block);
                    nextNew[block]++;
                    count.Add(bench, reply, block, acknowledged[block]);
                }
            }

            if (!acknowledged.Contains(false) || bench.Trial.Attempt + 1 == mostTransmissions)
            {
                return;
            }

            bench.Trial.Retransmit();
        }
    }
}
