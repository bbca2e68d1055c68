using System.Text;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Figures;

/// <summary>
/// A check as text, for reports, the terminal and test messages. Proportions are shown in percent.
/// Rounding never puts a number on the other side of its limit, or on it, and never narrows an interval.
/// </summary>
public static class CheckText
{
    private const int MostDecimals = 12;

    /// <summary>"falseAlarm 0 % (0 to 0.0998 %), limit ≤ 0.1 %, 3,000 trials".</summary>
    public static string Describe(CheckResult check)
    {
        string interval = Interval(check) is var text and not NumberText.None ? $" ({text})" : "";
        string measured = check.Value is null ? "not measured" : Value(check) + interval;
        return $"{PlainText.Line(check.Name)} {measured}, limit {Limit(check)}, {NumberText.Count(check.Trials, "trial")}";
    }

    /// <summary>"99.55 %", or "-" before the first trial.</summary>
    public static string Value(CheckResult check) => Value(check, check.Value);

    /// <summary>Another value of the same check, such as a point of its curve.</summary>
    public static string Value(CheckResult check, double? value) => WithUnit(check, Number(check, value, MidpointRounding.AwayFromZero));

    /// <summary>"99.01 to 100 %", or "-".</summary>
    public static string Interval(CheckResult check)
    {
        string low = Number(check, check.Low, MidpointRounding.ToNegativeInfinity);
        string high = Number(check, check.High, MidpointRounding.ToPositiveInfinity);
        return WithUnit(check, (low, high) switch
        {
            (NumberText.None, NumberText.None) => NumberText.None,
            (NumberText.None, _) => $"up to {high}",
            (_, NumberText.None) => $"from {low}",
            _ => $"{low} to {high}",
        });
    }

    /// <summary>"≥ 99 %".</summary>
    public static string Limit(CheckResult check) =>
        $"{(check.Bound == Bound.AtLeast ? '≥' : '≤')} {WithUnit(check, NumberText.Decimals(Scaled(check, check.Limit), MostDecimals))}";

    /// <summary>A check's name in words: "falseAlarm" gives "False alarm", and "dtxToAck" gives "DTX to ACK".</summary>
    public static string Label(string name)
    {
        var spaced = new StringBuilder();
        foreach (char letter in PlainText.Line(name))
        {
            spaced.Append(char.IsAsciiLetterUpper(letter) && spaced.Length > 0 && char.IsAsciiLetterLower(spaced[^1]) ? " " : "").Append(letter);
        }

        string label = string.Join(' ', spaced.ToString().Split(' ').Select(word => word.ToLowerInvariant()).Select(word => word switch
        {
            "ber" or "bler" or "papr" or "dtx" or "ack" or "nack" or "harq" or "snr" or "crc" or "evm" or "dmrs" or "aclr" or "gsm"
                or "utra" => word.ToUpperInvariant(),
            "db" or "us" or "dbc" or "hz" or "khz" or "percent" => "",
            _ => word,
        })).Trim();
        return label.Length == 0 || !name.All(char.IsAsciiLetterOrDigit) ? PlainText.Line(name) : char.ToUpperInvariant(label[0]) + label[1..];
    }

    /// <summary>"+6.5 dB (+6.3 to +6.7)".</summary>
    public static string Describe(Margin margin) => $"{NumberText.SignedDb(margin.Db)} dB ({Interval(margin)})";

    /// <summary>"+6.3 to +6.7".</summary>
    public static string Interval(Margin margin) => $"{NumberText.SignedDb(margin.LowDb)} to {NumberText.SignedDb(margin.HighDb)}";

    private static string Number(CheckResult check, double? number, MidpointRounding rounding)
    {
        if (number is not double raw || !double.IsFinite(raw))
        {
            return NumberText.None;
        }

        double value = Scaled(check, raw), limit = Scaled(check, check.Limit);

        // Digits far below the limit's own tell nothing about the end of an interval.
        bool isEnd = rounding != MidpointRounding.AwayFromZero;
        double size = isEnd ? Math.Max(Math.Abs(value), Math.Abs(limit) / 10) : value;
        int decimals = Math.Max(2, NumberText.DecimalsFor(size, 3));
        while (decimals < MostDecimals && Misleads(Round(value, decimals, rounding)))
        {
            decimals++;
        }

        return NumberText.Decimals(Round(value, decimals, rounding), decimals);

        bool Misleads(double shown) =>
            shown.CompareTo(limit) != value.CompareTo(limit) || (!isEnd && check.Unit.Length == 0 && shown == 100 && value < 100);
    }

    // Binary noise, as in 99.01 x 100 = 9901.000000000002, must not round a whole step outwards.
    private static double Round(double value, int decimals, MidpointRounding rounding) =>
        Math.Round(Math.Round(value * Math.Pow(10, decimals), 6), rounding) / Math.Pow(10, decimals);

    private static double Scaled(CheckResult check, double value) => Math.Round(check.Unit.Length == 0 ? 100 * value : value, MostDecimals);

    private static string WithUnit(CheckResult check, string number) => NumberText.WithUnit(number, check.Unit.Length == 0 ? "%" : check.Unit);
}
