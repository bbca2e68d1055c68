namespace NbIotConformance.Measurements.Activity;

/// <summary>A stretch of time and a band in which a capture's power stands out of its noise. Times count from the capture's sample 0.</summary>
/// <param name="StartS">Good to about a millisecond, where it is strong.</param>
/// <param name="EndS">The same.</param>
/// <param name="LowHz">In the capture as it is stored, mirrored or not.</param>
/// <param name="HighHz">The same.</param>
/// <param name="Power">Within the band, less the noise.</param>
/// <param name="NoiseDensity">The noise in one hertz there.</param>
internal sealed record Region(double StartS, double EndS, double LowHz, double HighHz, double Power, double NoiseDensity)
{
    /// <summary>Whether it is on from the capture's start to its end.</summary>
    public bool IsSteady { get; init; }

    /// <summary>Whether its power or its band steps on the way, as where two bursts overlap.</summary>
    public bool IsUneven { get; init; }

    public double Seconds => EndS - StartS;

    public double CentreHz => (LowHz + HighHz) / 2;

    public double WidthHz => HighHz - LowHz;

    /// <summary>Within its own band.</summary>
    public double Snr => Power / (NoiseDensity * WidthHz);

    public bool SharesBandWith(Region other) => LowHz < other.HighHz && other.LowHz < HighHz;

    /// <summary>The smallest region that holds both, at this one's power.</summary>
    public Region Spanning(Region other) => this with
    {
        StartS = Math.Min(StartS, other.StartS),
        EndS = Math.Max(EndS, other.EndS),
        LowHz = Math.Min(LowHz, other.LowHz),
        HighHz = Math.Max(HighHz, other.HighHz),
    };
}
