using System.Numerics;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Channels.Nprach;

/// <summary>A preamble is sent on the cell's own resource if the cell has one for it, and otherwise on that of TS 36.141.</summary>
internal sealed class NprachCellFit : CellFit
{
    private const int TddAdvanceTs = 624;

    /// <summary>The periods of TS 36.141 V18.3.0 8.5.3 are a frame for each repetition, doubled where the preamble would not fit.</summary>
    public static OccasionPattern UsualOccasions(NprachConfig config)
    {
        double leastMs = Math.Max((double)Transmitter.WindowTs(config) / BasicTime.TsPerMs, config.Repetitions * FrameClock.FrameMs);
        int shortestMs = ResourceRules.PeriodsMs(config.Duplex, config.Format)[0];
        int periodMs = shortestMs * (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(leastMs / shortestMs));
        return new(periodMs, ResourceTimes.FirstMs(config.Duplex, ResourceRules.StartsMs(config.Duplex)[0]), IsGranted: false);
    }

    public override OccasionPattern? OccasionsIn(SignalConfig config, CellResources cell) => OwnResource((NprachConfig)config, cell) is { } own
        ? new(own.PeriodMs, ResourceTimes.FirstMs(own.Duplex, own.StartMs), IsGranted: false)
        : UsualOccasions((NprachConfig)config);

    public override IEnumerable<CellResources> BenchCells(SignalConfig config, CellResources own)
    {
        var preamble = (NprachConfig)config;
        var timing = OwnResource(preamble, own);
        var needed = new NprachResource
        {
            Duplex = preamble.Duplex,
            Format = preamble.Format,
            Repetitions = preamble.Repetitions,
            PeriodMs = timing?.PeriodMs ?? UsualOccasions(preamble).PeriodMs,
            StartMs = timing?.StartMs ?? ResourceRules.StartsMs(preamble.Duplex)[0],
            SubcarrierOffset = preamble.SubcarrierOffset,
            Subcarriers = preamble.Subcarriers,
            UlDlConfiguration = preamble.UlDlConfiguration,
        };
        return [own.Contains(needed) ? own : [needed]];
    }

    public override IEnumerable<Setting> Settings(SignalConfig config)
    {
        var preamble = (NprachConfig)config;
        if (preamble.SegmentRepetitions is { } repetitions)
        {
            yield return new(preamble.Format == NprachFormat.Format2 ? "nprach-TxDurationFmt2" : "nprach-TxDurationFmt01", $"n{repetitions}");
        }
    }

    public override int AdvanceTs(SignalConfig config) => ((NprachConfig)config).Duplex == Duplex.Tdd ? TddAdvanceTs : 0;

    public override int FirstPreambleInCarrier(SignalConfig config) => ((NprachConfig)config).SubcarrierOffset;

    // One with the same format and repetitions, and of those the one on the same subcarriers.
    private static NprachResource? OwnResource(NprachConfig config, CellResources cell)
    {
        NprachResource? found = null;
        for (int i = 0; i < cell.Count; i++)
        {
            bool fits = (cell[i].Duplex, cell[i].Format, cell[i].Repetitions) == (config.Duplex, config.Format, config.Repetitions);
            found = fits && (found is null || cell[i].SubcarrierOffset == config.SubcarrierOffset) ? cell[i] : found;
        }

        return found;
    }
}
