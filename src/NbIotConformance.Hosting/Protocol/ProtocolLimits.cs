namespace NbIotConformance.Hosting.Protocol;

/// <summary>Ceilings on what a receiver may write. They lie well above real use and bound memory and disk.</summary>
public static class ProtocolLimits
{
    /// <summary>A greeting, a reply or a line of an answers file. The longest real reply, 144 detections, has about 7 kB.</summary>
    public const int LineBytes = 1 << 20;

    public const int Nesting = 32;

    /// <summary>A name, a version or a reason is cut to this many characters.</summary>
    public const int TextLength = 500;

    /// <summary>Of standard error, over all processes of a run. The rest is read and dropped.</summary>
    public const int LogBytes = 16 << 20;

    public const int AnswersFileBytes = 64 << 20;
}
