namespace NbIotConformance.Reports.Content;

/// <summary>A receiver clause of a 3GPP document, as docs/reference/clauses.md lists them.</summary>
/// <param name="Document">Such as "TS 36.104".</param>
/// <param name="Number">The numbers of its tables start with it.</param>
/// <param name="Title">What it requires.</param>
internal sealed record Clause(string Document, string Number, string Title)
{
    private const string Demodulation = "8.5";

    public static IReadOnlyList<Clause> All { get; } =
    [
        .. OfGround("36.104"), .. OfGround("36.141"), .. OfSatellite("36.108"), .. OfSatellite("36.181"),
        new("TS 36.101", "7.3.1F", "Reference sensitivity") { Cases = "36.101/sensitivity" },
        new("TS 36.101", "7", "The other receiver characteristics") { LeftOut = "This tool has no rows for them" },
        new("TS 36.101", "8.12.1.1", "NPDSCH in FDD") { Cases = "36.101/npdsch" },
        new("TS 36.101", "8.12.2.1", "NPDCCH in FDD") { Cases = "36.101/npdcch" },
        new("TS 36.101", "8.12.3.1", "NPBCH in FDD") { Cases = "36.101/npbch" },
        new("TS 36.101", "8.12", "The three channels in TDD") { LeftOut = "This tool does not model special subframes" },
        new("TS 36.102", "7.3B", "Reference sensitivity") { Cases = "36.102/sensitivity" },
        new("TS 36.102", "7", "The other receiver characteristics") { LeftOut = "This tool has no rows for them" },
        new("TS 36.102", "8.3.1", "NPDSCH") { Cases = "36.102/npdsch" },
        new("TS 36.102", "8", "NPDCCH and NPBCH") { LeftOut = "The rows of that document apply", DefersTo = "TS 36.101" },
    ];

    /// <summary>What selects its rows. Null if the tool has none.</summary>
    public string? Cases { get; init; }

    /// <summary>Why the tool has no rows.</summary>
    public string? LeftOut { get; init; }

    /// <summary>Whether no test on samples could show it.</summary>
    public bool IsBeyondBaseband { get; init; }

    /// <summary>The document whose requirements it adopts.</summary>
    public string? DefersTo { get; init; }

    /// <summary>The declared modes of operation that it is for, where a clause is split by them.</summary>
    public IReadOnlyList<string>? Operation { get; init; }

    /// <summary>Its number, qualified if that stands for more.</summary>
    public string Name => Operation is null ? Number : $"{Number} ({Wording.And(Operation)})";

    /// <summary>The clause that stands for it and its siblings where all were tested.</summary>
    public string? Parent { get; init; }

    /// <summary>The clause of a source such as "TS 36.104 V19.2.0 Table 8.5.3.2.1-1", or null.</summary>
    public static Clause? Of(string source) => source.Split(' ') is ["TS", var document, _, "Table", var table, ..]
        ? All.FirstOrDefault(clause => clause.Cases is not null && clause.Document == $"TS {document}" && clause.Holds(table))
        : null;

    private static Clause[] OfGround(string suite) =>
    [
        .. OfSensitivity(suite),
        Beyond(suite, "7.4", "In-channel selectivity", "It depends on the radio's IQ imbalance"),
        new($"TS {suite}", "7.5", "Adjacent-channel selectivity and narrowband blocking, standalone")
        {
            Cases = $"selectivity/{suite}", Operation = ["standalone"],
        },
        new($"TS {suite}", "7.5", "The same, in-band and in the guard band")
        {
            LeftOut = "This tool does not model the E-UTRA carrier", Operation = ["in-band", "guard-band"],
        },
        Beyond(suite, "7.6 to 7.8", "Blocking, spurious emissions and intermodulation", "They depend on the analogue front end"),
        .. OfDemodulation(suite),
    ];

    private static Clause[] OfSatellite(string suite) =>
    [
        .. OfSensitivity(suite),
        new($"TS {suite}", "7.4", "Adjacent-channel selectivity") { Cases = $"selectivity/{suite}" },
        Beyond(suite, "7.5", "Out-of-band blocking", "It depends on analogue filters"),
        .. OfDemodulation(suite),
        Beyond(suite, "10 and 11", "Radiated requirements", "They include the antennas"),
    ];

    private static Clause[] OfSensitivity(string suite) =>
    [
        new($"TS {suite}", "7.2", "Reference sensitivity") { Cases = $"sensitivity/{suite}/reference" },
        new($"TS {suite}", "7.3", "Dynamic range") { Cases = $"sensitivity/{suite}/dynamic-range" },
    ];

    private static Clause[] OfDemodulation(string suite) =>
    [
        new($"TS {suite}", "8.5.1", "NPUSCH format 1 (data)") { Cases = $"{suite}/npusch1", Parent = Demodulation },
        new($"TS {suite}", "8.5.2", "NPUSCH format 2 (ACK)") { Cases = $"{suite}/npusch2", Parent = Demodulation },
        new($"TS {suite}", "8.5.3", "NPRACH (random access)") { Cases = $"{suite}/nprach", Parent = Demodulation },
    ];

    private static Clause Beyond(string suite, string number, string title, string why) =>
        new($"TS {suite}", number, title) { LeftOut = why, IsBeyondBaseband = true };

    private bool Holds(string table) =>
        table.StartsWith(Number, StringComparison.Ordinal) && (table.Length == Number.Length || !char.IsAsciiDigit(table[Number.Length]));
}
