using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Phy;

namespace NbIotConformance.Harness.Export;

/// <summary>The file that stays with whoever made an export. It holds the seed, from which `score` makes the trials again.</summary>
internal static class ExportKey
{
    private const int Schema = 1;

    // Noise differs in its last bits between processors.
    private const double FingerprintTolerance = 1e-3;

    /// <summary>Beside the folder, never in it.</summary>
    public static string DefaultPath(string folder)
    {
        string trimmed = Path.TrimEndingDirectorySeparator(folder);
        return (Path.GetFileName(trimmed) is "." or ".." ? Path.GetFullPath(trimmed) : trimmed) + ".key.json";
    }

    /// <summary>Writes a new file that only its owner can read.</summary>
    public static void Write(string path, BlindTrials blind)
    {
        var settings = blind.Settings;
        var key = new JsonObject
        {
            ["schema"] = Schema,
            ["warning"] = "Keep this file from whoever answers the export: all its truth follows from the seed.",
            ["export"] = settings.Name,
            ["seed"] = settings.Seed.ToString(CultureInfo.InvariantCulture),
            ["toolVersion"] = RunHeader.ToolVersion,
            ["sampleRateHz"] = settings.SampleRateHz,
            ["trials"] = settings.Trials,
            ["noiseFigureDb"] = settings.NoiseFigureDb,
            ["cases"] = new JsonArray([.. blind.Selection.Cases.Select(Selector).Distinct().Select(selector => JsonValue.Create(selector))]),
            ["casesSha256"] = HashOf(blind.Selection),
            ["trialsInAll"] = blind.Trials.Count,
            ["fingerprints"] = new JsonArray([.. Fingerprints(blind).Select(value => JsonValue.Create(value))]),
        };
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var stream = new FileStream(path, options);
        using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
        key.WriteTo(writer);
    }

    /// <summary>The trials of the export that this key belongs to.</summary>
    /// <exception cref="InputException">The key is damaged, or its trials cannot be made again.</exception>
    public static BlindTrials Read(TextFile file)
    {
        var keys = Fields.Of(file);
        keys.Integer("schema", Schema, Schema);
        var settings = new ExportSettings(
            keys.Text("export"), Seed(keys), keys.Choice("sampleRateHz", SampleRates.All, rateHz => Numbers.Show(rateHz)))
        {
            Trials = keys.Has("trials") ? keys.Integer("trials", 1, BlindTrials.MostTrials) : null,
            NoiseFigureDb = keys.OptionalNumber("noiseFigureDb", 0, SignalLevel.HighestNoiseFigureDb),
        };
        string remedy = $"Score it with version {keys.Text("toolVersion")} of nbiot, which made it, and with its case files as they were.";
        var selection = new CaseSelection(keys.TextList("cases"), settings.NoiseFigureDb);
        if (HashOf(selection) != keys.Text("casesSha256"))
        {
            throw new InputException($"{file.Name}: the cases have changed since the export. {remedy}");
        }

        var blind = new BlindTrials(selection, settings);
        var recorded = keys.NumberList("fingerprints", float.MinValue, float.MaxValue);
        bool same = blind.Trials.Count == keys.Integer("trialsInAll") && recorded.Count == 2 * blind.Series.Count
            && Fingerprints(blind).Zip(recorded, (now, then) => Math.Abs(now - then) / Math.Max(1, Math.Abs(then))).Max() <= FingerprintTolerance;
        return same ? blind : throw new InputException($"{file.Name}: the key does not give the trials that were exported. {remedy}");
    }

    private static long Seed(Fields keys) => long.TryParse(keys.Text("seed"), NumberStyles.None, CultureInfo.InvariantCulture, out long seed)
        ? seed
        : throw keys.Invalid("seed", "the key as `export` wrote it");

    private static string Selector(TestCase testCase) => testCase.UserFile is { } file ? Path.GetFullPath(file) : testCase.Id;

    private static IEnumerable<double> Fingerprints(BlindTrials blind) =>
        blind.Series.SelectMany(series => new double[] { series.Fingerprint.I, series.Fingerprint.Q });

    private static string HashOf(CaseSelection selection)
    {
        string definitions = string.Concat(selection.Cases.Select(testCase => testCase.Definition.GetRawText()));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(definitions)));
    }
}
