using System.Text.Json;
using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Cases.Suites;

/// <summary>One row of a case file, checked and ready to run.</summary>
public sealed record TestCase(Catalog Catalog, string Id, string Kind, string Source, CasePlan Plan)
{
    public const string FadingKey = ThroughputKind.FadingKey;

    public const string CaptureKey = CaseCapture.Key;

    /// <summary>The --set that starts each block on a fresh fade.</summary>
    public const string PerBlockFading = $"{FadingKey}={ThroughputKind.PerBlock}";

    private static readonly string[] CommonKeys = ["id", "kind", "source", "optional", "appliesTo", "idealSnrDb"];

    // Made when it is first asked for, since starting the JSON writer would be a large part of `list`.
    private Lazy<JsonElement> definition = new();
    private TestCase? row;

    /// <summary>Its keys, with every default resolved.</summary>
    public JsonElement Definition
    {
        get => definition.Value;
        init => definition = new(value);
    }

    /// <summary>Whether a receiver may decline it without changing the exit code.</summary>
    public bool Optional { get; init; }

    public AppliesTo AppliesTo { get; init; } = new();

    public double? IdealSnrDb { get; init; }

    public Place Place { get; init; }

    public InputFile? File
    {
        get => LazyFile?.Value;
        init => LazyFile = value is null ? null : new(value);
    }

    internal Lazy<InputFile>? LazyFile { get; init; }

    public bool IsBuiltIn { get; init; }

    /// <summary>The built-in row with its id, or null. A reader of stored files gives the row as it was when they were written.</summary>
    public TestCase? Row
    {
        get => row ?? Catalog.Find(Id);
        init => row = value;
    }

    /// <summary>The KEY=VALUE texts that make this case of the one that its id or file names today.</summary>
    public IReadOnlyList<string> ReplayKeys { get; init; } = [];

    /// <summary>The file to name on a command line to run it again, or null for a built-in case.</summary>
    public string? UserFile => IsBuiltIn ? null : File?.Name;

    /// <summary>Whether its throughput is measured with a fresh fade for each block.</summary>
    public bool FadesPerBlock =>
        Definition.TryGetProperty(FadingKey, out var fading) && fading.ValueEquals(ThroughputKind.PerBlock);

    /// <summary>The most transmissions of one block.</summary>
    public int HarqTransmissions => Plan.Series.Max(series => series.Source?.HarqTransmissions ?? 1);

    public bool HasCapture => Definition.TryGetProperty(CaseCapture.Key, out _);

    // As written, since resolving fills in values that follow from others.
    private (MapNode Keys, CaseContext Context) Origin { get; init; }

    /// <summary>The series that decides a check, or the first. An error calls the check's name <paramref name="given"/>.</summary>
    public TrialSeries SeriesOf(string? check, string given = "The check")
    {
        bool IsAsked(Check known) => check is null || known.Name.Equals(check, StringComparison.OrdinalIgnoreCase);
        var names = Plan.Series.SelectMany(series => series.Checks).Select(known => known.Name);
        return Plan.Series.FirstOrDefault(series => series.Checks.Any(IsAsked))
            ?? throw new InputException($"{given} is {Quoting.Quote(check)}. Use {Wording.Or(names)}.");
    }

    public bool HasSameDefinition(TestCase other) => CaseDifference.InDefinition(Definition, other.Definition) is null;

    /// <summary>The same case with these keys laid over it.</summary>
    public TestCase With(MapNode keys) => Read(Catalog, keys.Over(Origin.Keys) with { Place = Origin.Keys.Place }, Origin.Context) with
    {
        File = File,
        IsBuiltIn = IsBuiltIn,
        ReplayKeys = ReplayKeys,
        row = row,
    };

    /// <summary>The same with KEY=VALUE texts, as for --set.</summary>
    public TestCase With(params IEnumerable<string> overrides) => overrides.Any() ? With(KeyOverride.Parse(overrides)) : this;

    /// <summary>A case that has a sweep of its own, to be drawn at other points.</summary>
    public TestCase At(Sweep sweep) => (this with { Origin = (Origin.Keys, Origin.Context with { Sweep = sweep }) }).With(MapNode.Empty(Place));

    /// <summary>The same case with its throughput measured as that of another.</summary>
    public TestCase WithFadingOf(TestCase other) => FadesPerBlock == other.FadesPerBlock ? this : WithOtherFading();

    /// <summary>A throughput case with a running channel in place of a fade for each block, or the reverse.</summary>
    public TestCase WithOtherFading() => With(FadesPerBlock ? $"{FadingKey}={ThroughputKind.Running}" : PerBlockFading);

    /// <summary>Reads a row that is already laid over its file's defaults.</summary>
    public static TestCase Read(Catalog catalog, MapNode row, CaseContext context)
    {
        var keys = new Fields(row);
        if (!keys.Has("id") || !keys.Has("kind"))
        {
            keys.Only(CommonKeys.Union(catalog.Kinds.SelectMany(known => known.Keys)));
        }

        string allowed = $"a name of 1 to {InputLimits.IdLength} characters, such as lab/my-case";
        string id = keys.Text("id", allowed: allowed);
        if (id.Length is 0 or > InputLimits.IdLength)
        {
            throw keys.Invalid("id", allowed);
        }

        var kind = keys.Choice("kind", catalog.Kinds, known => known.Name);
        string source = keys.Only(CommonKeys.Concat(kind.Keys)).Text("source", kind.UsualSource(keys));
        bool optional = keys.Flag("optional");
        context = context with { Id = id };
        var plan = kind.Read(keys, context);
        var appliesTo = keys.Has("appliesTo") ? AppliesTo.Read(keys.Section("appliesTo")) : new();
        double? idealSnrDb = keys.OptionalNumber("idealSnrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);
        return new TestCase(catalog, id, kind.Name, source, plan)
        {
            definition = new(() => JsonElement.Parse(keys.Resolved.ToJsonString())),
            Origin = (row, context),
            Optional = optional,
            AppliesTo = appliesTo,
            IdealSnrDb = idealSnrDb,
            Place = keys.Find("id")!.Place,
        };
    }
}
