using System.Globalization;

namespace NbIotConformance.Text.Words;

/// <summary>Numbers as people type them or paste them from the standard.</summary>
public static class Numbers
{
    /// <summary>Null unless the text is one finite number. A comma is never accepted: it could be a decimal or a thousands mark.</summary>
    public static double? Parse(string text)
    {
        string plain = PlainDashes(text).Trim();
        if (plain.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            return uint.TryParse(plain.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint whole) ? whole : null;
        }

        // Adding 0 turns -0 into 0.
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number + 0.0
            : null;
    }

    /// <summary>Replaces the minus signs, hyphens and dashes of typeset text.</summary>
    public static string PlainDashes(string text) =>
        string.Concat(text.Select(letter => letter is '\u2212' or (>= '\u2010' and <= '\u2014') ? '-' : letter));

    public static string Show(double number) => number.ToString("0.#########", CultureInfo.InvariantCulture);

    /// <summary>The remedy for a value such as "6,1", or nothing.</summary>
    public static string CommaHint(string text) =>
        text.Contains(',', StringComparison.Ordinal) && Parse(text.Replace(',', '.')) is not null
            ? " Write a decimal point, not a comma, and no thousands separator."
            : "";
}
