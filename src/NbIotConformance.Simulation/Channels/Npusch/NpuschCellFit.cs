using System.Collections.Concurrent;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>NPUSCH is postponed around a cell's NPRACH resources (TS 36.211 V19.3.0 10.1.3.6).</summary>
internal sealed class NpuschCellFit(NpuschChannel channel) : CellFit
{
    // Cases with a random cell would otherwise grow the store without end.
    private const int MostKept = 4096;

    private readonly ConcurrentDictionary<(NprachResource, int CellId), SignalSpec> preambles = [];

    public override CellResources ResourcesOf(SignalConfig config) => ((NpuschConfig)config).NprachResources;

    public override SignalConfig InCell(SignalConfig config, CellResources cell) =>
        ResourcesOf(config).Equals(cell) ? config : (NpuschConfig)config with { NprachResources = cell };

    public override SignalProblem? ProblemIn(SignalSpec signal, CellResources cell) => cell.Count == 0
        ? null
        : channel.OnEveryTone(InCell(signal.Config, cell), signal.RandomKeys).Select(NpuschRules.Check).OfType<SignalProblem>().FirstOrDefault();

    // TS 36.213 V19.3.0 16.5.1: a burst starts with a subframe, or with a 2 ms slot.
    public override int StartStepMs(SignalConfig config) => ((NpuschConfig)config).SpacingHz == 3750 ? 2 : 1;

    // This resource misses every allocation of TS 36.141 8.5 but those of twelve tones, which need a period that holds them.
    public override IEnumerable<CellResources> BenchCells(SignalConfig config, CellResources own) => own.Count > 0
        ? [own]
        : ResourceRules.PeriodsMs(Duplex.Fdd, NprachFormat.Format0).Where(periodMs => ResourceTimes.CycleMs % periodMs == 0)
            .Select(periodMs => CellResources.Create([new NprachResource { PeriodMs = periodMs, SubcarrierOffset = 24 }]));

    public override IEnumerable<Setting> Settings(SignalConfig config) => NpuschSettings.Of((NpuschConfig)config);

    public override bool CanWait(SignalConfig config) => ResourcesOf(config).Count > 0 && Postponement.Of((NpuschConfig)config).CanDelay;

    public override bool Waits(SignalConfig config) => LayoutOf(config).IsPostponed;

    public override bool WaitAlike(SignalConfig one, SignalConfig other) => LayoutOf(one).WaitsLike(LayoutOf(other));

    public override long FirstWaitTs(SignalConfig config) => LayoutOf(config).SlotStartTs(0);

    public override void AddOccasions(SignalConfig config, long windowTs, List<ResourceOccasion> occasions)
    {
        var resources = ResourcesOf(config);
        var (startHz, widthHz) = channel.Band(config);
        for (int i = 0; i < resources.Count; i++)
        {
            if (ResourceTimes.Overlaps(resources[i], startHz, widthHz))
            {
                AddOccasions(resources[i], PreambleOn(resources[i], config.CellId), channel.StartTs(config), windowTs, occasions);
            }
        }
    }

    private static NpuschLayout LayoutOf(SignalConfig config) => new((NpuschConfig)config);

    private static void AddOccasions(NprachResource resource, SignalSpec preamble, long burstTs, long windowTs, List<ResourceOccasion> occasions)
    {
        long lengthTs = Transmitter.WindowTs(preamble.Config);
        for (long cycleMs = -ResourceTimes.CycleMs; cycleMs * BasicTime.TsPerMs < burstTs + windowTs; cycleMs += ResourceTimes.CycleMs)
        {
            for (long periodMs = 0; periodMs < ResourceTimes.CycleMs; periodMs += resource.PeriodMs)
            {
                long startTs = ((cycleMs + periodMs + resource.StartMs) * BasicTime.TsPerMs) - burstTs;
                if (startTs > -lengthTs && startTs < windowTs)
                {
                    occasions.Add(new ResourceOccasion(preamble, startTs));
                }
            }
        }
    }

    private SignalSpec PreambleOn(NprachResource resource, int cellId)
    {
        if (preambles.TryGetValue((resource, cellId), out var known))
        {
            return known;
        }

        if (preambles.Count >= MostKept)
        {
            preambles.Clear();
        }

        return preambles[(resource, cellId)] = new SignalSpec(ResourceTimes.PreambleOf(resource) with { CellId = cellId });
    }
}
