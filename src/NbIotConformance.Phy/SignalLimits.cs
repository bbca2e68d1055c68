namespace NbIotConformance.Phy;

/// <summary>The range of signals that the harness makes and reads. It lies well beyond real use, and bounds time and memory.</summary>
public static class SignalLimits
{
    public const double LowestSnrDb = -100, HighestSnrDb = 100;
    public const double HighestOffsetHz = 30_000;
    public const int Antennas = 8;
    public const int OtherSignals = 47;

    /// <summary>Over all antennas of one request: 2.4 GB as cf32. The longest row of the standard fits at the highest rate.</summary>
    public const long RequestSamples = 300_000_000;
}
