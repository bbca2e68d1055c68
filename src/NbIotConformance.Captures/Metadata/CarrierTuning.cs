namespace NbIotConformance.Captures.Metadata;

/// <summary>How an NB-IoT carrier lies in a capture's samples.</summary>
/// <param name="SampleRateHz">The capture's rate.</param>
/// <param name="CarrierOffsetHz">Where the carrier's centre is, once any mirroring is undone.</param>
/// <param name="Mirrored">Whether the samples must be conjugated first.</param>
public readonly record struct CarrierTuning(double SampleRateHz, double CarrierOffsetHz = 0, bool Mirrored = false)
{
    /// <summary>Half of the 180 kHz that a carrier's subcarriers fill (TS 36.211 V19.3.0 Table 10.1.2.1-1).</summary>
    public const double HalfCarrierHz = NbIotCarrier.WidthHz / 2.0;
}
