using System.Globalization;

namespace NbIotConformance.Text.Words;

/// <summary>Numbers for people, the same in every culture.</summary>
public static class NumberText
{
    /// <summary>Stands where there is no number.</summary>
    public const string None = "-";

    /// <summary>"12,000".</summary>
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 case", "12 cases".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"2026-01-31 14:05 UTC".</summary>
    public static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    /// <summary>An SNR as it was given, such as "-2.1" or "6.25".</summary>
    public static string Snr(double db) => Format(db, "0.0#");

    /// <summary>A measured figure in dB, to a tenth.</summary>
    public static string Db(double db) => Format(db, "0.0");

    /// <summary>A margin or a change in dB, such as "+6.5". A figure near 0 keeps its sign and gains a decimal.</summary>
    public static string SignedDb(double db) => (db > 0 ? "+" : "") + Format(db, Math.Abs(db) is > 0 and < 0.05 ? "0.00" : "0.0");

    /// <summary>Four significant digits and all whole ones, without trailing zeros.</summary>
    public static string General(double value) => Math.Abs(value) switch
    {
        >= 1e12 or (> 0 and < 1e-6) => Format(value, "0.###e0"),
        >= 1000 => Format(value, "#,0"),
        _ => Decimals(value, DecimalsFor(value, 4)),
    };

    /// <summary>"3.2 us", or the number alone.</summary>
    public static string WithUnit(string number, string unit) => unit.Length == 0 || number == None ? number : $"{number} {PlainText.Line(unit)}";

    /// <summary>Every digit, for programs; empty where there is no number.</summary>
    public static string Exact(double? value) =>
        value is double number && double.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture) : "";

    /// <summary>At most this many decimals.</summary>
    public static string Decimals(double value, int decimals) => Format(value, "0." + new string('#', decimals));

    /// <summary>The decimals that show this many significant digits.</summary>
    public static int DecimalsFor(double value, int digits) =>
        value == 0 || !double.IsFinite(value) ? 0 : Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 12);

    private static string Format(double value, string format) =>
        double.IsFinite(value) ? (value + 0.0).ToString(format, CultureInfo.InvariantCulture) : None;
}
