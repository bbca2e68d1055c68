namespace NbIotConformance.Text.Files;

/// <summary>Ceilings on what a case or signal file may ask for. They lie well above real use and bound time and memory.</summary>
public static class InputLimits
{
    public const int TextFileBytes = 4 << 20;
    public const int Nesting = 32;

    /// <summary>With every alias written out.</summary>
    public const int YamlNodes = 500_000;

    public const double LowestSnrDb = -100, HighestSnrDb = 100;
    public const double HighestOffsetHz = 30_000;
    public const int Cases = 10_000;
    public const int IdLength = 200;
    public const int Antennas = 8;
    public const int OtherSignals = 47;

    /// <summary>Over all antennas of one request: 2.4 GB as cf32. The longest row of the standard fits at the highest rate.</summary>
    public const long RequestSamples = 300_000_000;
}
