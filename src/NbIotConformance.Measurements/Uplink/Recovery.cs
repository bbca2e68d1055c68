using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>One complete description of a burst that fits its samples.</summary>
/// <param name="Signal">Its keys and its content.</param>
/// <param name="Mirrored">Whether the samples must be conjugated first.</param>
/// <param name="CarrierOffsetHz">Where the carrier then lies, with the device's own error.</param>
public sealed record Hypothesis(SignalSpec Signal, bool Mirrored, double CarrierOffsetHz);

/// <summary>A burst that was recovered from a region.</summary>
/// <param name="StartS">From the capture's sample 0.</param>
/// <param name="Hypotheses">All that fit, the plainest first. There can be many thousands, so they are made as they are asked for.</param>
internal sealed record Recovery(double StartS, IEnumerable<Hypothesis> Hypotheses)
{
    /// <summary>Its power on its own tones.</summary>
    public required double Power { get; init; }

    /// <summary>False if the capture starts or ends where more of the burst could have been.</summary>
    public required bool IsSurrounded { get; init; }

    public SignalConfig Shape { get; } = Hypotheses.First().Signal.Config;

    public double EndS => StartS + ((double)Transmitter.DurationTs(Shape) / BasicTime.TsPerSecond);
}

/// <summary>A cell and an RNTI that one burst has settled.</summary>
internal readonly record struct Identity(int CellId, int Rnti);
