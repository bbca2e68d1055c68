namespace NbIotConformance.Text.Files;

/// <summary>Ceilings on what a case or signal file may ask for. They lie well above real use and bound time and memory.</summary>
public static class InputLimits
{
    public const int TextFileBytes = 4 << 20;
    public const int Nesting = 32;

    /// <summary>With every alias written out.</summary>
    public const int YamlNodes = 500_000;

    public const int Cases = 10_000;
    public const int IdLength = 200;
}
