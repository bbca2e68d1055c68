using System.Text.RegularExpressions;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>One column of a table, and what its titles and first cells show it to be.</summary>
internal sealed partial class TextColumn
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace;

    // Fewer rows may rise, or keep one sign, by chance.
    private const int FewestRows = 16;

    private static readonly (string I, string Q)[] PartNames = [("i", "q"), ("re", "im"), ("real", "imag"), ("real", "imaginary")];

    private readonly double[] values;

    /// <param name="index">Counted from 0.</param>
    /// <param name="labels">Its title, then any unit or radix below that.</param>
    /// <param name="cells">Its first cells.</param>
    /// <param name="notation">Null for decimal numbers.</param>
    public TextColumn(int index, List<string> labels, List<string> cells, TextNumbers? notation)
    {
        (Index, Labels) = (index, labels);
        var filled = cells.FindAll(cell => cell.Length > 0);
        values = [.. filled.Select(cell => notation?.Word(cell) ?? (TextCells.TryNumber(cell, out double value) ? value : double.NaN))
            .Where(double.IsFinite)];
        IsComplex = filled.Exists(TextCells.IsComplex);
        HoldsValues = filled.Count(cell => TextCells.IsValue(cell, bareHex: true)) > filled.Count / 2
            || (filled.Count > 0 && filled.Count < FewestRows);
        Part = IsOtherQuantity ? null : (InPhase().IsMatch(Title), Quadrature().IsMatch(Title)) switch
        {
            (true, false) => 'I',
            (false, true) => 'Q',
            _ => null,
        };
    }

    public int Index { get; }

    public List<string> Labels { get; }

    public string Title => Labels.FirstOrDefault("");

    public string Shown => FormattableString.Invariant($"{Index + 1}{(Title.Length > 0 ? $" {Quoting.Quote(Title)}" : "")}");

    public bool HoldsValues { get; }

    public bool IsComplex { get; }

    /// <summary>'I' or 'Q', if the title says so.</summary>
    public char? Part { get; }

    /// <summary>Whether its title or unit is that of a time, an index, a marker, a magnitude or a phase.</summary>
    public bool IsTitledOtherwise => IsOtherQuantity || (Part is null && Labels.Exists(Axis().IsMatch));

    public bool IsLong => values.Length >= FewestRows;

    /// <summary>Whether it counts in even steps, give or take its rounding or a return to its start, or never falls as time does.</summary>
    public bool Counts
    {
        get
        {
            double[] steps = [.. values.Zip(values.Skip(1), (before, after) => after - before)];
            double mean = steps.Length > 0 ? steps.Average() : 0;
            return !IsLong
                ? mean > 0 && values.Select((value, n) => Math.Abs(value - values[0] - (n * mean))).All(error => error <= 2 * mean)
                : steps.Where(step => step != 0).CountBy(step => step).Any(same => same.Value > 0.85 * steps.Length)
                    || (mean > 0 && steps.All(step => step >= 0) && steps.Count(step => step > 0) > 1);
        }
    }

    public bool IsOnlyBits => values.Length > 0 && Array.TrueForAll(values, value => value is 0 or 1);

    public bool IsZero => Array.TrueForAll(values, value => value == 0);

    public bool IsConstant => IsLong && Array.TrueForAll(values, value => value == values[0]);

    public bool IsBipolar => IsLong && Math.Min(values.Count(value => value < 0), values.Count(value => value > 0)) > values.Length / 5;

    public bool IsUnipolar => IsLong && !IsZero && (values.Min() >= 0 || values.Max() <= 0);

    /// <summary>Whether it fills the range of an angle, in radians or degrees.</summary>
    public bool SpansFullCircle => IsLong && Array.Exists(
        [Math.PI, 180], half => values.Max() - values.Min() is var span && span > 1.9 * half && span < 2.001 * half
            && (Math.Abs(values.Max() + values.Min()) < 0.05 * half || Math.Abs(values.Min()) < 0.05 * half));

    private bool IsOtherQuantity => Labels.Exists(OtherQuantity().IsMatch);

    private double Mean => values.Average();

    private double Deviation => Math.Sqrt(Math.Max(0, values.Average(value => value * value) - (Mean * Mean)));

    /// <summary>Whether the other's title is this one with Q for I, as rx0q is to rx0i.</summary>
    public bool IsTitledAsIOf(TextColumn other) => Enumerable.Range(0, Title.Length).Any(at => Array.Exists(PartNames, names =>
        Title.AsSpan(at).StartsWith(names.I, StringComparison.OrdinalIgnoreCase)
        && other.Title.Equals(Title[..at] + names.Q + Title[(at + names.I.Length)..], StringComparison.OrdinalIgnoreCase)));

    /// <summary>Whether both swing about zero with much the same power, as I and Q of one antenna do.</summary>
    public bool HasPowerLike(TextColumn other) => IsBipolar && other.IsBipolar && Deviation / other.Deviation is > 0.7 and < 1 / 0.7;

    /// <summary>Whether both vary about one positive level, as offset binary does about half of its range.</summary>
    public bool SharesAnOffsetWith(TextColumn other) =>
        IsUnipolar && other.IsUnipolar && !SpansFullCircle && Math.Abs(Mean - other.Mean) < 0.05 * Mean;

    /// <summary>Whether the other comes up to it and never passes it, as a real part does with its magnitude.</summary>
    public bool IsEnvelopeOf(TextColumn other) => IsUnipolar && other.IsBipolar
        && values.Zip(other.values, (bound, value) => value == 0 ? 0 : Math.Abs(value) / bound).Max() is > 0.99 and < 1.001;

    [GeneratedRegex("(?i:(?<![a-z])(i|re|real|in.?phase|idata|datai)(?![a-z]))|(?<=[a-z])(I|Re|Real)(?![a-z])", RegexOptions.CultureInvariant)]
    private static partial Regex InPhase();

    [GeneratedRegex(
        "(?i:(?<![a-z])(q|im|imag|imaginary|quad|quadrature|qdata|dataq)(?![a-z]))|(?<=[a-z])(Q|Im|Imag)(?![a-z])", RegexOptions.CultureInvariant)]
    private static partial Regex Quadrature();

    [GeneratedRegex(
        """
        (?<![a-z]) (mag|magn|magnitude|abs|envelope|power|pwr|rssi|(?<!(in|quad|quadrature).?)phase|angle|arg|rad|radians|deg|degrees
          |db|dbm|dbfs|t?valid|vld|t?ready|tlast|enable|strobe|markers?|mkr|trig|trigger|flag|index|idx|real.?time) (?![a-z]) | ^\|.*\| | \u00B0
        """,
        AnyCase)]
    private static partial Regex OtherQuantity();

    [GeneratedRegex(
        """
        (?<![a-z]) (time|timestamp|date|zeit|seconds?|secs?|ticks?|(?<![(\[])count|counter|cycle|clk|clock|freq|frequency
          |theta|phi|sample.?(in|no|nr|num|number)) (?![a-z])
        | ^(t|n|k|no|nr|row|sample|\#|[mun\u00B5]?s)\.?$ | [(\[][mun\u00B5]?s\)?$
        """,
        AnyCase)]
    private static partial Regex Axis();
}
