namespace NbIotConformance.Phy;

public static class NbIotCarrier
{
    /// <summary>One resource block (TS 36.211 V19.3.0 10.1.2.1).</summary>
    public const int WidthHz = 180_000;
}
