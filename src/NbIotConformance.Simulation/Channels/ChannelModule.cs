using System.Text.Json.Nodes;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.Npdownlink;
using NbIotConformance.Simulation.Channels.Nprach;
using NbIotConformance.Simulation.Channels.Npusch;

namespace NbIotConformance.Simulation.Channels;

/// <summary>All that is known of one physical channel. Shared code asks it, and names no channel.</summary>
/// <remarks>Every channel gives the abstract members. One that leaves an ability at null is refused where that ability is needed.</remarks>
public abstract class ChannelModule
{
    private static ChannelModule[] known =
        [new NprachChannel(), new Npusch1Channel(), new Npusch2Channel(), new NpdschChannel(), new NpdcchChannel(), new NpbchChannel()];

    public static IReadOnlyList<ChannelModule> BuiltIn { get; } = known;

    public abstract PhysicalChannel Channel { get; }

    /// <summary>The value of the key `channel`.</summary>
    public string Name => Channel.Name;

    /// <summary>What the standard calls it.</summary>
    public abstract string Title { get; }

    /// <summary>Whether a device receives it: with one antenna, on a carrier that is on before and after the channel.</summary>
    public virtual bool IsDownlink => false;

    /// <summary>What its truth is, and how a receiver answers.</summary>
    public abstract ReplyForm Reply { get; }

    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>Its keys at the values that change nothing. The other channels accept these, so that one file's defaults can serve all.</summary>
    public virtual IEnumerable<(string Key, string Value)> NeutralKeys => [];

    /// <summary>In the order in which they are drawn.</summary>
    public virtual IReadOnlyList<RandomKey> RandomKeys { get; } = [new("cellId", (config, random) => config with { CellId = random.Next(504) })];

    /// <summary>Its keys in a manufacturer's declaration.</summary>
    public virtual IEnumerable<DeclarationKey> DeclarationKeys => [];

    public virtual BringupPlan? Bringup => DownlinkBringup.Of(Channel);

    /// <summary>How it fits around the random-access resources of a cell.</summary>
    public virtual CellFit Cell => CellFit.None;

    /// <summary>The noiseless bursts of the golden vectors.</summary>
    public virtual IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors => [];

    /// <summary>The golden inputs for receivers. A signal without truth stands for noise alone.</summary>
    public virtual IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs => [];

    public static ChannelModule Of(SignalConfig config) => Find(config.PhysicalChannel.Name)!;

    public static ChannelModule? Find(string? name)
    {
        foreach (var module in known)
        {
            if (module.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return module;
            }
        }

        return null;
    }

    public abstract SignalSpec Read(SignalKeys keys);

    /// <summary>Null if the standard allows the configuration.</summary>
    public abstract SignalProblem? Check(SignalConfig config);

    /// <summary>Adds the keys of its own that a receiver is told.</summary>
    public abstract void Write(SignalConfig config, JsonObject json);

    /// <summary>The configuration in a few words, for people.</summary>
    public abstract string Describe(SignalConfig config);

    public abstract long DurationTs(SignalConfig config);

    /// <summary>The same at any start on the frame clock, and with any value of these keys, where the length depends on them.</summary>
    public virtual long LongestDurationTs(SignalConfig config, IReadOnlyList<RandomKey> randomKeys) => DurationTs(config);

    /// <summary>How far a request runs past the burst's nominal end.</summary>
    public abstract int TailTs(SignalConfig config);

    /// <summary>The bandwidth in which the SNR is defined.</summary>
    public abstract int OccupiedHz(SignalConfig config);

    /// <summary>The part of the carrier in which the burst may lie, from the carrier's lower edge.</summary>
    public abstract (int StartHz, int WidthHz) Band(SignalConfig config);

    public abstract void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst);

    /// <summary>What the transmitter's stages give before the samples, in the order of the chain.</summary>
    /// <param name="signal">With its whole truth.</param>
    public virtual IEnumerable<Stage> Stages(SignalSpec signal) => [];

    /// <summary>Stages that help to find a bug, and that the golden vectors leave out.</summary>
    /// <param name="signal">With its whole truth.</param>
    public virtual IEnumerable<Stage> FurtherStages(SignalSpec signal) => [];

    /// <summary>The transmit antenna ports.</summary>
    public virtual int Ports(SignalConfig config) => 1;

    /// <summary>The keys that the standard's tests leave to a station, where this configuration has a value that it could choose.</summary>
    /// <param name="config">The station's choice.</param>
    /// <param name="isPlaceFixed">Whether the row says where in the carrier the burst lies.</param>
    public virtual IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed) => [];

    /// <summary>The written keys that follow from a random one, and so have no value of their own.</summary>
    public virtual IEnumerable<string> DerivedKeys(SignalSpec signal) => [];

    /// <summary>The delays that a case draws if it names none.</summary>
    public virtual Interval UsualDelayUs(SignalConfig config) => default;

    /// <summary>The length of a satellite segment within which delay and frequency may drift.</summary>
    public virtual int? DriftingSegmentMs(SignalConfig config) => null;

    /// <summary>The grant as a scheduler signals it.</summary>
    public virtual SchedulerIndices? Indices(SignalConfig config) => null;

    /// <summary>Where its keys put sample 0 on the frame clock, from the start of frame 0.</summary>
    public abstract long StartTs(SignalConfig config);

    /// <summary>The same signal with sample 0 at another time in the 1024 frames.</summary>
    public abstract SignalConfig MovedTo(SignalConfig config, long startTs);

    /// <summary>When it may start on a stream or in a playback.</summary>
    public virtual OccasionPattern? Occasions(SignalConfig config) => null;

    /// <summary>What is sent when a block has been sent this often before.</summary>
    public virtual SignalConfig? Retransmission(SignalConfig first, int attempt) => null;

    /// <summary>How a burst is found in a capture.</summary>
    public virtual SearchPattern? Search(SignalConfig config) => null;

    /// <summary>A burst in which only the symbols that are wholly the signal's own are not silent, for measuring a recording of it.</summary>
    public virtual Burst Outline(SignalSpec signal) => new Transmitter().Build(signal);

    /// <summary>What must be declared for a row with this signal to apply.</summary>
    /// <param name="config">The row's signal.</param>
    /// <param name="hasAbsoluteLevel">True in the rows of clause 7.</param>
    public abstract IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel);

    /// <summary>Refuses values of its <see cref="DeclarationKeys"/> that no equipment can have together.</summary>
    public virtual void CheckDeclaration(Fields keys)
    {
    }

    /// <summary>Makes a channel known that is not built in.</summary>
    internal static void Register(ChannelModule module) => known = [.. known, module];

    protected static string RepetitionsOf(SignalConfig config) => NumberText.Count(config.Repetitions, "repetition");
}

/// <summary>The times on the frame clock at which a burst may start: <paramref name="StartMs"/> and any number of periods.</summary>
/// <param name="PeriodMs">Between two of them.</param>
/// <param name="StartMs">The first.</param>
/// <param name="IsGranted">True if a scheduler could as well grant any other time, and false for a resource that the cell configures.</param>
public readonly record struct OccasionPattern(int PeriodMs, double StartMs, bool IsGranted);

/// <param name="PeriodTs">At which its known symbols recur: a slot, or a symbol group.</param>
/// <param name="HopBand">The subcarriers among which one burst hops, or null if it stays on its own.</param>
/// <param name="Known">What is known of its symbols, where that is only some of their subcarriers. Null if whole symbols are known.</param>
public readonly record struct SearchPattern(long PeriodTs, int? HopBand = null, Burst? Known = null);
