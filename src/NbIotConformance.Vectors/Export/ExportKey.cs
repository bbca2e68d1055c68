using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored.Releases;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Vectors.Export;

/// <summary>The file that stays with whoever made an export. It holds the seed, from which `score` makes the trials again.</summary>
public static class ExportKey
{
    /// <summary>Room for the definitions of the most cases that an export may have.</summary>
    public const int MostBytes = 64 << 20;

    // A reader that knows no layouts must refuse a key that needs one.
    private const int Schema = 2, SchemaWithLayout = 3;

    // Noise differs in its last bits between processors.
    private const double FingerprintTolerance = 1e-3;

    /// <summary>Beside the folder, never in it.</summary>
    public static string DefaultPath(string folder)
    {
        // PowerShell 7 passes on both backslashes of a printed "my vectors\\".
        string trimmed = Path.TrimEndingDirectorySeparator(folder);
        if (trimmed != folder)
        {
            return DefaultPath(trimmed);
        }

        return (Path.GetFileName(trimmed) is "." or ".." ? Path.GetFullPath(trimmed) : trimmed) + ".key.json";
    }

    /// <summary>Writes a new file that only its owner can read. It holds the cases whole, so it needs no case file later.</summary>
    public static void Write(string path, BlindTrials blind)
    {
        var settings = blind.Settings;
        var key = new JsonObject
        {
            ["schema"] = settings is { Playback: not null, Layout.Number: > PlaybackLayout.WithoutCell } ? SchemaWithLayout : Schema,
            ["warning"] = "Keep this file from whoever answers the export: all its truth follows from the seed.",
            ["export"] = settings.Name,
            ["seed"] = settings.Seed.ToString(CultureInfo.InvariantCulture),
            ["toolVersion"] = settings.ToolVersion,
            ["sampleRateHz"] = settings.SampleRateHz,
            ["frontEnd"] = settings.FrontEnd is { } form ? new JsonArray([.. FrontEndKeys.Write(form).Select(text => JsonValue.Create(text))]) : null,
            ["trials"] = settings.Trials,
            ["declaration"] = settings.Declaration is null ? null : JsonObject.Create(ResultsJson.ToJson(settings.Declaration)),
            ["set"] = new JsonArray([.. settings.Overrides.Select(text => JsonValue.Create(text))]),
            ["played"] = settings.Playback is not null,
            ["withoutHarq"] = new JsonArray([.. (settings.Playback?.WithoutHarq ?? []).Select(id => JsonValue.Create(id))]),
            ["cases"] = new JsonArray([.. blind.Selection.Cases.Select(testCase => Describe(testCase, FolderOf(path)))]),
            ["casesSha256"] = HashOf(blind.Selection.Cases.Select(testCase => testCase.Definition.GetRawText())),
            ["trialsInAll"] = blind.Trials.Count,
            ["fingerprints"] = new JsonArray([.. Fingerprints(blind).Select(value => JsonValue.Create(value))]),
        };
        if (settings.Playback is not null)
        {
            settings.Layout.Write(key);
        }

        using var stream = SecretSeed.CreatePrivateFile(path);
        using var writer =
            new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        key.WriteTo(writer);
    }

    /// <summary>The trials of the export that this key belongs to.</summary>
    /// <exception cref="InputException">The key is damaged, or its trials cannot be made again.</exception>
    public static BlindTrials Read(Catalog catalog, TextFile file)
    {
        var keys = Fields.Of(file);
        int schema = keys.Integer("schema", 1, SchemaWithLayout);
        int sampleRateHz = keys.Integer("sampleRateHz", FrontEndRules.LowestRateHz, FrontEndRules.HighestRateHz);
        var settings = new ExportSettings(keys.Text("export"), Seed(keys), sampleRateHz)
        {
            Trials = keys.Has("trials") ? keys.Integer("trials", 1, BlindTrials.MostTrials) : null,
            Declaration = keys.Has("declaration") ? DeclarationFile.Read(keys.Section("declaration")) : null,
            FrontEnd = FrontEndKeys.Read(Texts(keys, "frontEnd"), sampleRateHz, file.Name),
            Overrides = Texts(keys, "set"),
            Playback = keys.Flag("played") ? new PlaybackSettings(Texts(keys, "withoutHarq")) : null,
            Layout = PlaybackLayout.Read(keys),
            ToolVersion = keys.Text("toolVersion"),
        };
        if (settings.Playback is not null && (schema == SchemaWithLayout) != (settings.Layout.Number == PlaybackLayout.InCell))
        {
            throw keys.Invalid("layout", "the key as `play` wrote it");
        }

        string remedy = $"Score it with version {settings.ToolVersion} of nbiot, which made it, and with its key and files as they were.";
        var (cases, definitions) = schema == 1 ? ReadNamedCases(catalog, keys, FolderOf(file.Name)) : ReadCases(catalog, keys, FolderOf(file.Name));
        cases = EarlierRelease.Of(settings.ToolVersion) is { } release ? cases.ConvertAll(release.AsStored) : cases;
        if (HashOf(definitions) != keys.Text("casesSha256"))
        {
            throw new InputException($"{file.Name}: the cases have changed since the export. {remedy}");
        }

        var blind = new BlindTrials(CaseSelection.Of(cases), settings);
        var recorded = keys.NumberList("fingerprints", float.MinValue, float.MaxValue);
        bool same = blind.Trials.Count == keys.Integer("trialsInAll") && recorded.Count == 2 * blind.Series.Count
            && Fingerprints(blind).Zip(recorded, (now, then) => Math.Abs(now - then) / Math.Max(1, Math.Abs(then))).Max() <= FingerprintTolerance;
        return same ? blind : throw new InputException($"{file.Name}: the key does not give the trials that were exported. {remedy}");
    }

    /// <summary>A report shows the seed. This notes the first answers that got one, and says whether those were others.</summary>
    public static bool WasScoredOnOthers(string path, IEnumerable<InputFile> answers)
    {
        string note = path + ".scored", hashes = string.Join(' ', answers.Select(file => file.Sha256));
        try
        {
            if (File.Exists(note))
            {
                return File.ReadAllText(note).Trim() != hashes;
            }

            File.WriteAllText(note, hashes + "\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A key in an archive that cannot be written must still score.
        }

        return false;
    }

    private static JsonObject Describe(TestCase testCase, string keyFolder)
    {
        var entry = new JsonObject { ["definition"] = testCase.Definition.GetRawText() };
        if (testCase is { IsBuiltIn: false, File: { } file })
        {
            entry["file"] = Path.GetFullPath(file.Name);
            entry["fileFromKey"] = Path.GetRelativePath(keyFolder, file.Name).Replace(Path.DirectorySeparatorChar, '/');
            entry["fileSha256"] = file.Sha256;
        }

        return entry;
    }

    // The case file is not read. Its place tells where a case's capture lies, and what to name in a replay command.
    private static (List<TestCase> Cases, IEnumerable<string> Definitions) ReadCases(Catalog catalog, Fields keys, string keyFolder)
    {
        TestCase Read(Fields entry)
        {
            var definition = YamlReader.Read(entry.Place.ToString(), entry.Text("definition"));
            if (!entry.Has("file"))
            {
                return TestCase.Read(catalog, definition, new()) with { IsBuiltIn = true };
            }

            string moved = Path.GetFullPath(entry.Text("fileFromKey"), keyFolder), file = File.Exists(moved) ? moved : entry.Text("file");
            var testCase = TestCase.Read(catalog, definition, new(Path.GetDirectoryName(file) ?? ""));
            return testCase with { File = new InputFile(file, entry.Text("fileSha256")) };
        }

        var entries = keys.Sections("cases");
        return ([.. entries.Select(Read)], entries.Select(entry => entry.Text("definition")));
    }

    // A key of schema 1 names built-in rows by id, and case files by their full path.
    private static (List<TestCase> Cases, IEnumerable<string> Definitions) ReadNamedCases(Catalog catalog, Fields keys, string keyFolder)
    {
        var context = new CaseContext
        {
            NoiseFigureDb = keys.OptionalNumber("noiseFigureDb", 0, SignalLevel.HighestNoiseFigureDb),
            KeepsMistuning = true,
        };
        List<TestCase> Named(string name) => FirstReleaseKeys.Row(catalog, name, context) is { } row
            ? [row]
            : CaseFile.Read(catalog, TextFile.Read(Locate(name, keyFolder)), context);

        var cases = keys.TextList("cases").SelectMany(Named).ToList();
        return (cases, cases.Select(FirstReleaseKeys.DefinitionText));
    }

    // Where the project has moved, the end of the old path is found again from the key's folder or one above it.
    private static string Locate(string oldPath, string keyFolder)
    {
        string[] names = oldPath.Split('/', '\\');
        var ends = Enumerable.Range(1, names.Length - 1).Select(start => Path.Combine(names[start..]));
        string?[] folders = [keyFolder, Path.GetDirectoryName(keyFolder)];
        return folders.OfType<string>().SelectMany(folder => ends.Select(end => Path.Combine(folder, end))).Prepend(oldPath)
            .FirstOrDefault(File.Exists)
            ?? throw new InputException($"{oldPath}: the export's key needs this case file. Put it back, or beside the key.");
    }

    private static IReadOnlyList<string> Texts(Fields keys, string key) => keys.Find(key) is ListNode { Items.Count: > 0 } ? keys.TextList(key) : [];

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private static long Seed(Fields keys) => long.TryParse(keys.Text("seed"), NumberStyles.None, CultureInfo.InvariantCulture, out long seed)
        ? seed
        : throw keys.Invalid("seed", "the key as `export` wrote it");

    private static IEnumerable<double> Fingerprints(BlindTrials blind) =>
        blind.Series.SelectMany(series => new double[] { series.Fingerprint.I, series.Fingerprint.Q });

    private static string HashOf(IEnumerable<string> definitions) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(definitions))));
}
