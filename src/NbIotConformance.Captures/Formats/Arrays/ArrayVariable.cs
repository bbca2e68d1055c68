using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A named numeric array among several in a file. One is the waveform, and a scalar beside it may be the rate.</summary>
internal abstract class ArrayVariable
{
    /// <summary>As MATLAB would address it, such as "rx.waveform" or "runs{2}".</summary>
    public string Name { get; protected init; } = "";

    public bool IsComplex { get; protected init; }

    /// <summary>The one whose index changes fastest in the file comes first.</summary>
    public IReadOnlyList<long> Dimensions { get; protected init; } = [];

    public bool IsScalar => Dimensions.All(length => length == 1);

    /// <summary>Whether it is read with its type's full scale as 1.</summary>
    public abstract bool IsInteger { get; }

    public StatedRate? Rate => IsScalar && !IsComplex && RateNames.Find(Field, ReadScalar) is { } rate ? rate with { Source = Name } : null;

    private string Parent => Name[..(Name.LastIndexOf('.') + 1)];

    private string Field => Name[Parent.Length..];

    private bool IsRealVector => !IsComplex && Dimensions.Count(length => length > 1) == 1;

    /// <summary>The waveform among a file's variables, with the rate that stands nearest to it.</summary>
    public static CaptureContents Read(
        string formatName, ByteRegion file, IReadOnlyList<ArrayVariable> variables, CaptureOptions options, OpenFiles files)
    {
        var chosen = Choose(file, [.. variables.Where(variable => !variable.IsScalar && !variable.Dimensions.Contains(0))], options.Member);
        var contents = chosen.Count == 1 ? chosen[0].ReadAlone(formatName, file, options, files) : Join(formatName, file, chosen, files);

        // A rate in the waveform's own struct comes first, then one further out. Another waveform's rate is never taken.
        var others = variables.Where(variable => variable.IsComplex && !variable.IsScalar).Select(variable => variable.Parent).ToHashSet();
        var rates = variables.Where(variable => variable.Rate is not null)
            .ToLookup(variable => chosen[0].Name.StartsWith(variable.Parent, StringComparison.Ordinal) ? variable.Parent.Length
                : others.Contains(variable.Parent) ? int.MinValue : -1);
        var nearest = rates.Where(group => group.Key > int.MinValue)
            .MaxBy(group => (group.Any(variable => variable.Rate!.IsExplicit), group.Key));
        var centre = variables.FirstOrDefault(variable => variable is { IsScalar: true, IsComplex: false, Field: "InputCenter" });
        return contents.WithRate([.. nearest?.Select(variable => variable.Rate!) ?? []]) with
        {
            IsScaledToFullScale = chosen[0].IsInteger,
            CentreFrequencyHz = centre?.ReadScalar() is { } hz && double.IsFinite(hz) ? hz : null,
            Member = string.Join(",", chosen.Select(variable => variable.Name)),
        };
    }

    public abstract double ReadScalar();

    /// <summary>Its rows or columns: complex tracks if it is complex, and real ones otherwise.</summary>
    public abstract (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadLanes(OpenFiles files);

    protected virtual CaptureContents ReadAlone(string formatName, ByteRegion file, CaptureOptions options, OpenFiles files) =>
        Join(formatName, file, [this], files);

    private static CaptureContents Join(string formatName, ByteRegion file, List<ArrayVariable> chosen, OpenFiles files)
    {
        var parts = chosen.ConvertAll(variable => variable.ReadLanes(files));
        IReadOnlyList<SampleTrack> lanes = [.. parts.SelectMany(part => part.Lanes)];
        return lanes.All(lane => lane.Length == lanes[0].Length)
            ? new CaptureContents(formatName, new SampleType(parts[0].Stored), chosen[0].IsComplex ? lanes : ArrayShape.Pair(file, lanes))
            : throw file.Fault("the variables I and Q differ in length. Save them with one length.");
    }

    // One array, or two real vectors that are I and Q.
    private static List<ArrayVariable> Choose(ByteRegion file, List<ArrayVariable> arrays, string? wanted)
    {
        List<ArrayVariable> Vectors(params string[] fields) =>
            arrays.FindAll(array => array.IsRealVector && fields.Contains(array.Field, StringComparer.OrdinalIgnoreCase));

        if (wanted?.Split(',') is [var iName, var qName]
            && arrays.Find(array => array.Name == iName) is { IsRealVector: true } namedI
            && arrays.Find(array => array.Name == qName) is { IsRealVector: true } namedQ)
        {
            return [namedI, namedQ];
        }

        var complex = arrays.FindAll(array => array.IsComplex);
        if (wanted is null && complex.Count == 0 && Vectors("i", "re", "real") is [var i] && Vectors("q", "im", "imag") is [var q])
        {
            return [i, q];
        }

        var outermost = complex.FindAll(array => !array.Name.AsSpan().ContainsAny('.', '{'));
        var chosen = wanted is not null ? arrays.FindAll(array => array.Name == wanted)
            : outermost.Count > 0 ? outermost : complex.Count > 0 ? complex : arrays;
        return chosen.Count == 1 ? chosen
            : arrays.Count == 0 ? throw file.Fault(
                "the file holds no numeric array, in a struct, a cell or outside them. Objects and tables are not read: save the samples themselves.")
            : throw file.Fault(
                $"choose a variable with --member: {Wording.Or(arrays.Take(20).Select(array => Quoting.Quote(array.Name)))}."
                + (complex.Count == 0 ? " Name two real vectors as I,Q." : ""));
    }
}
