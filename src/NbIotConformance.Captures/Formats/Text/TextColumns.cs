using System.Globalization;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>The columns of one antenna, counted from 0. They are the same column where it holds complex numbers.</summary>
internal readonly record struct IqColumns(int I, int Q);

/// <summary>Which columns of a table are I and Q: as the user says, or where the titles and the first rows leave no doubt.</summary>
internal sealed class TextColumns
{
    /// <summary>The --columns of a file whose values are I, Q, I, Q, however many stand on a line.</summary>
    public const string All = "all";

    private readonly ByteRegion file;
    private readonly List<TextColumn> columns;

    /// <param name="file">The file, for messages.</param>
    /// <param name="columns">Every column.</param>
    /// <param name="wanted">The user's choice.</param>
    /// <param name="antennas">How many pairs to take, or null for all.</param>
    /// <param name="isList">Whether lines end in a separator, as those of an array in a program do.</param>
    public TextColumns(ByteRegion file, List<TextColumn> columns, string? wanted, int? antennas, bool isList)
    {
        (this.file, this.columns) = (file, columns);
        var used = columns.FindAll(column => column.HoldsValues);
        var pairs = wanted is not null ? AsNamed(wanted)
            : used.Exists(column => column.IsComplex)
                ? [.. used.Where(column => column.IsComplex).Select(column => new IqColumns(column.Index, column.Index))]
            : used.Exists(column => column.Part is not null) && AsTitled(used) is { } titled ? titled
            : AsTwins(used) ?? ByPosition(used, antennas, isList);
        Pairs = [.. pairs.Take(antennas ?? pairs.Count)];
    }

    /// <summary>One for each antenna, or none if the values alternate.</summary>
    public List<IqColumns> Pairs { get; }

    /// <summary>The columns whose values are I, Q, I, Q in the order of reading.</summary>
    public List<int> Alternating { get; private set; } = [];

    /// <summary>Columns that were left out for holding only 0 and 1, as they must then do to the end.</summary>
    public List<int> Markers { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<int> Chosen => [.. Pairs.SelectMany(pair => (int[])[pair.I, pair.Q]).Concat(Alternating).Distinct()];

    public string Description => Pairs.Count == 0
        ? $"I, Q, I, Q in {(Alternating.Count > 1 ? "every column" : $"column {columns[Alternating[0]].Shown}")}"
        : string.Join("; ", Pairs.Select(pair => pair.I == pair.Q
            ? $"complex numbers in column {columns[pair.I].Shown}"
            : $"I in column {columns[pair.I].Shown}, Q in column {columns[pair.Q].Shown}"));

    private static List<IqColumns> InPairs(IEnumerable<TextColumn> chosen) =>
        [.. chosen.Chunk(2).Where(pair => pair.Length == 2).Select(pair => new IqColumns(pair[0].Index, pair[1].Index))];

    private static List<IqColumns> Twins(List<TextColumn> i, List<TextColumn> q) =>
        [.. i.SelectMany(real => q.Where(real.IsTitledAsIOf).Select(imaginary => new IqColumns(real.Index, imaginary.Index)))];

    // Titles such as rxi and rxq. Those such as trig_i and trig_q name a marker too, so their values must be those of a signal.
    private static List<IqColumns>? AsTwins(List<TextColumn> used)
    {
        var signals =
            used.FindAll(column => column.IsTitledOtherwise ? column.IsBipolar && !column.SpansFullCircle : !(column.IsLong && column.Counts));
        return Twins(signals, signals) is [_, ..] twins && twins.DistinctBy(pair => pair.I).Count() == twins.Count ? twins : null;
    }

    private List<IqColumns> AsNamed(string wanted)
    {
        var named = wanted == All ? columns : [.. wanted.Split(',', StringSplitOptions.TrimEntries).Select(Find)];
        if (named.Exists(column => column.IsComplex))
        {
            return [.. named.Where(column => column.IsComplex).Select(column => new IqColumns(column.Index, column.Index))];
        }

        if (wanted == All || named.Count == 1)
        {
            Alternating = named.ConvertAll(column => column.Index);
            return [];
        }

        return named.Count % 2 == 0 && named.Distinct().Count() == named.Count
            ? InPairs(named)
            : throw file.Fault($"--columns is {Quoting.Quote(wanted)}; it must name I and Q of each antenna, and no column twice.");
    }

    private TextColumn Find(string name)
    {
        var found = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? columns.FindAll(column => column.Index + 1 == number)
            : columns.FindAll(column => column.Title == name) is [_, ..] exact ? exact
            : columns.FindAll(column => column.Title.Equals(name, StringComparison.OrdinalIgnoreCase));
        return found.Count == 1 ? found[0] : throw file.Fault(
            $"{Quoting.Quote(name)} in --columns is not one column. "
            + $"Give numbers or titles of {Wording.And(columns.Take(20).Select(column => column.Shown))}.");
    }

    // Null if one title only looks like a part, as the index i does.
    private List<IqColumns>? AsTitled(List<TextColumn> used)
    {
        List<TextColumn> i = used.FindAll(column => column.Part == 'I'), q = used.FindAll(column => column.Part == 'Q');
        i.RemoveAll(column => (column.IsLong || i.Count > q.Count) && column.Counts);
        if (i.Count > 0 && i.Count == q.Count)
        {
            return Twins(i, q) is var twins && twins.Count == i.Count
                ? twins
                : [.. i.Zip(q, (real, imaginary) => new IqColumns(real.Index, imaginary.Index))];
        }

        return i.Count + q.Count == 0 ? null : throw Unclear(used, Invariant($"{i.Count} of the columns can be I and {q.Count} can be Q"));
    }

    private List<IqColumns> ByPosition(List<TextColumn> used, int? antennas, bool isList)
    {
        var left = used.FindAll(column => !column.IsTitledOtherwise);
        LeaveOutAxesAndMarkers(left, antennas);
        if (used is [{ Title: "" } only] && left.Count == 1)
        {
            Alternating = [only.Index];
            Warnings.Add("Each line holds one value, so they are read as I, Q, I, Q. A real signal, or all I and then all Q, would be misread.");
            return [];
        }

        if (left.Count < 2)
        {
            var other = used.Find(column => !left.Contains(column));
            string cause = other is null
                ? ""
                : $"the column {(other.Title.Length > 0 ? Quoting.Quote(other.Title) : other.Shown)} is not I or Q, so ";
            throw file.Fault($"{cause}there is no {(left.Count == 0 ? "I and no " : "")}Q. Save the real and imaginary parts, titled I and Q. "
                + (left is [var one]
                    ? Invariant($"If I and Q alternate in one column, give --columns {one.Index + 1}.")
                    : "Or name them with --columns I,Q."));
        }

        left = antennas is { } count && left.Count >= 2 * count ? left[..(2 * count)] : left;
        bool isPolar = left.Count == 2
            ? (left[0].IsUnipolar && left[1].SpansFullCircle) || left[0].IsEnvelopeOf(left[1]) || left[1].IsEnvelopeOf(left[0])
            : left.Exists(column => column.IsUnipolar) && !left.TrueForAll(column => column.SharesAnOffsetWith(left[0]))
                && (antennas is null || left.Exists(column => column.IsBipolar || column.SpansFullCircle));
        if (isPolar)
        {
            throw Unclear(left, $"column {left.Find(column => column.IsUnipolar)!.Shown} never changes its sign, as a magnitude does");
        }

        bool isSure = left.Count == 2 || antennas is not null
            || (!isList && left.TrueForAll(column => column.Title.Length == 0) && !left[0].Counts && (left.Count <= 8 || left[0].IsLong));
        if (!isSure && !isList && left.Chunk(2).All(pair => pair is [var i, var q] && i.HasPowerLike(q)))
        {
            Warnings.Add("The titles do not name I and Q, so each two columns are read as an antenna. --columns I,Q names others.");
            return InPairs(left);
        }

        return left.Count % 2 == 0 && isSure
            ? InPairs(left)
            : throw Unclear(left, Invariant($"it is not clear which of the {left.Count} columns are I and Q"));
    }

    private void LeaveOutAxesAndMarkers(List<TextColumn> left, int? antennas)
    {
        foreach (var column in left.FindAll(
            column => (column.IsLong || (column == left[0] && left.Count is > 1 and var count && count % 2 == 1)) && column.Counts))
        {
            Warnings.Add(Invariant($"Column {column.Index + 1} runs steadily, so it is taken for a time or an index and left out."));
            left.Remove(column);
        }

        // Keysight's generators take markers after I and Q, and a logic analyser puts its trigger before them.
        var markers = left.FindAll(column => column.IsOnlyBits && (column.IsLong || left.IndexOf(column) >= 2));
        if (left.Count == 2 || markers.Count == left.Count)
        {
            markers.RemoveAll(column =>
                left.Count == 2 ? column.IsZero || markers.Count == 2 || left.TrueForAll(each => each.IsConstant) : left.IndexOf(column) < 2);
        }

        foreach (var column in left.Count > 1 && left.Count != 2 * antennas ? markers : [])
        {
            Warnings.Add(Invariant($"Column {column.Index + 1} holds only 0 and 1, so it is taken for a marker and left out."));
            Markers.Add(column.Index);
            left.Remove(column);
        }

        if (left.Find(column => column.IsConstant && !column.IsZero) is { } constant && left.Exists(column => column.IsBipolar))
        {
            throw Unclear(left, $"column {constant.Shown} never changes, as a setting does");
        }
    }

    private InputException Unclear(List<TextColumn> candidates, string cause) => file.Fault(
        $"{cause}. Name I and Q with --columns I,Q, by number or title, among {Wording.And(candidates.Take(20).Select(column => column.Shown))}; "
        + $"or give --columns {All} if the values are I, Q, I, Q along the lines.");
}
