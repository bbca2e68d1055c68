namespace NbIotConformance.Simulation.Channels.Cells;

/// <summary>An occasion of a resource that a burst waits for.</summary>
/// <param name="Preamble">What other devices send then.</param>
/// <param name="StartTs">From the burst's nominal start. It is negative if the occasion began before that.</param>
public readonly record struct ResourceOccasion(SignalSpec Preamble, long StartTs);

/// <summary>A line of a station's configuration, under the name that the standard gives it.</summary>
public readonly record struct Setting(string Name, string Value);

/// <summary>How a channel fits around the NPRACH resources of a cell. As it stands, it is that of a channel which they do not affect.</summary>
public class CellFit
{
    public static CellFit None { get; } = new();

    public static CellFit Of(SignalConfig config) => ChannelModule.Of(config).Cell;

    /// <summary>The resources that its keys tell it to wait for.</summary>
    public virtual CellResources ResourcesOf(SignalConfig config) => [];

    /// <summary>The same signal in a cell with these resources.</summary>
    public virtual SignalConfig InCell(SignalConfig config, CellResources cell) => config;

    /// <summary>Why a cell has no place for a signal, with any of its random keys, or null.</summary>
    public virtual SignalProblem? ProblemIn(SignalSpec signal, CellResources cell) => null;

    /// <summary>When it may start in a cell with these resources.</summary>
    public virtual OccasionPattern? OccasionsIn(SignalConfig config, CellResources cell) => ChannelModule.Of(config).Occasions(config);

    /// <summary>The resources that a station on the bench needs for it, best first. <paramref name="own"/> is the station's cell, or empty.</summary>
    public virtual IEnumerable<CellResources> BenchCells(SignalConfig config, CellResources own) => [own];

    /// <summary>What to configure for it beside the cell's resources.</summary>
    public virtual IEnumerable<Setting> Settings(SignalConfig config) => [];

    /// <summary>N_TA,offset: how long before the downlink's frame timing it is sent (TS 36.211 V19.3.0 8.1).</summary>
    public virtual int AdvanceTs(SignalConfig config) => 0;

    /// <summary>What its preamble 0 is called within the carrier (TS 36.321 5.1.1).</summary>
    public virtual int FirstPreambleInCarrier(SignalConfig config) => 0;

    /// <summary>For a channel that is granted: a scheduler may start it this much later.</summary>
    public virtual int StartStepMs(SignalConfig config) => ChannelModule.Of(config).Occasions(config)!.Value.PeriodMs;

    /// <summary>Whether it waits if it starts at some times.</summary>
    public virtual bool CanWait(SignalConfig config) => false;

    /// <summary>Whether it waits from the start that its keys give.</summary>
    public virtual bool Waits(SignalConfig config) => false;

    /// <summary>Whether two signals that differ in their start, or in their cell, pause at the same times after it.</summary>
    public virtual bool WaitAlike(SignalConfig one, SignalConfig other) => true;

    /// <summary>From its nominal start to the first symbol that is sent.</summary>
    public virtual long FirstWaitTs(SignalConfig config) => 0;

    /// <summary>Adds the occasions, within a request of this length, of the resources that it waits for.</summary>
    public virtual void AddOccasions(SignalConfig config, long windowTs, List<ResourceOccasion> occasions)
    {
    }
}
