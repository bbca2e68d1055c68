namespace NbIotConformance.Captures.Formats;

/// <summary>The names under which MATLAB variables and text headers give a sample rate.</summary>
internal static class RateNames
{
    /// <summary>What turns the named value into hertz, or null if the name is not that of a rate.</summary>
    public static Func<double, double>? Find(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant() switch
    {
        "FS" or "FSHZ" or "SAMPLERATE" or "SAMPLERATEHZ" or "SAMPLINGRATE" or "SAMPLINGRATEHZ" or "SAMPRATE" or "CH1CLOCKHZ" => rateHz => rateHz,

        // Keysight gives the sample period, whose rounding should not turn 1.92 MHz into a rate that needs resampling.
        "XDELTA" => periodS => Math.Abs((1 / periodS) - Math.Round(1 / periodS)) < 1e-8 / periodS ? Math.Round(1 / periodS) : 1 / periodS,
        _ => null,
    };
}
