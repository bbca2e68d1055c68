using System.Text.RegularExpressions;

namespace NbIotConformance.Captures.Formats;

/// <summary>A sample rate that a variable or a title line gives.</summary>
/// <param name="Source">Where it stands, for messages.</param>
/// <param name="Hz">Null if it could be read in more than one way.</param>
/// <param name="IsExplicit">False for a name such as "rate" or "clock", which may mean something else.</param>
internal sealed record StatedRate(string Source, double? Hz, bool IsExplicit);

/// <summary>The names and units under which variables and text headers give a sample rate or a sample period.</summary>
internal static partial class RateNames
{
    /// <summary>Null if the name is not that of a rate.</summary>
    /// <param name="name">It may end in a unit, as "fs_MHz" and "Sample rate [kS/s]" do.</param>
    /// <param name="read">Gives the value, and is called only for the name of a rate.</param>
    /// <param name="unit">The unit after the value, if any.</param>
    public static StatedRate? Find(string name, Func<double> read, string unit = "")
    {
        var match = Name().Match(Letters(name));
        if (!match.Success)
        {
            return null;
        }

        bool isPeriod = match.Groups["period"].Success, isExplicit = !match.Groups["vague"].Success;
        double value = read() * Scale(unit.Length > 0 ? Letters(unit) : match.Groups["unit"].Value, isPeriod);

        // The rounding of a period should not turn 1.92 MHz into a rate that needs resampling.
        double rateHz = isPeriod ? 1 / value : value, wholeHz = Math.Round(rateHz), kilohertz = 1e3 * Math.Round(rateHz / 1e3);
        rateHz = isPeriod && Math.Abs(rateHz - kilohertz) < 2e-6 * rateHz ? kilohertz : Math.Abs(rateHz - wholeHz) < 1e-8 * rateHz ? wholeHz : rateHz;
        return isExplicit || IsPlausible(rateHz) ? new StatedRate(name.Trim(), double.IsNaN(rateHz) ? null : rateHz, isExplicit) : null;
    }

    /// <summary>Whether a radio that records NB-IoT could run at this rate.</summary>
    public static bool IsPlausible(double? rateHz) => rateHz is >= 15e3 and <= 500e6;

    /// <summary>Sets the rate if all that state one agree, and otherwise says why there is none.</summary>
    public static CaptureContents WithRate(this CaptureContents contents, IReadOnlyList<StatedRate> stated)
    {
        var rates = stated.Where(rate => rate.IsExplicit || !stated.Any(other => other.IsExplicit)).ToList();
        if (rates.TrueForAll(rate => Math.Abs((rate.Hz / rates[0].Hz ?? 0) - 1) < 1e-4))
        {
            return contents with { SampleRateHz = rates.FirstOrDefault()?.Hz };
        }

        string sources = Wording.And(rates.Take(4).Select(rate => Quoting.Quote(rate.Source)));
        return contents with { RateDoubt = $"{sources} {(rates.Count > 1 ? "do" : "does")} not give one clear sample rate" };
    }

    private static string Letters(string text) => string.Concat(text.Replace('\u00B5', 'u').Replace('\u03BC', 'u').Where(char.IsLetterOrDigit))
        .ToUpperInvariant();

    // Nobody states a rate in millihertz or a period in megaseconds, so the letter case of M does not matter.
    private static double Scale(string unit, bool isPeriod) => (isPeriod ? TimeUnit() : RateUnit()).Match(unit) is { Success: true } match
        ? match.Groups[1].Value switch { "K" => 1e3, "M" => isPeriod ? 1e-3 : 1e6, "G" => 1e9, "U" => 1e-6, "N" => 1e-9, "P" => 1e-12, _ => 1 }
        : double.NaN;

    [GeneratedRegex(
        """
        ^(?: (?: FS | FSAMP(?:LE)? | SRATE | CH1CLOCK | IQRATE | (?:IQ|RX|TX)? SAMP(?:LE|LING)? (?:RATE|FREQUENCY|FREQ|CLOCK) | SAMPLESPERSECOND
               | (?<vague> RATE | SR | CLOCK | CLOCKRATE | RXRATE | TXRATE ) )
             (?<unit> [KMG]? (?:HZ|SPS|SS|SAS) )?
           | (?<period> XDELTA | XINC(?:REMENT)? | SAMP(?:LE|LING) (?:PERIOD|INTERVAL) | (?<vague> DT | TS | DELTA[TX] | SAMPLETIME | TIMESTEP ) )
             (?<unit> [MUNP]? S (?:EC)? )? )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Name();

    [GeneratedRegex("^([KMG]?)(?:HZ|SPS|SS|SAS|SAMPLESS(?:EC)?)?$")]
    private static partial Regex RateUnit();

    [GeneratedRegex("^([MUNP]?)(?:S|SEC|SECONDS)?$")]
    private static partial Regex TimeUnit();
}
