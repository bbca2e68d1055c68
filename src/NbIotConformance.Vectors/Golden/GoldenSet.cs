using System.Security.Cryptography;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Golden;

/// <summary>A noiseless burst, stored stage by stage in the folder of its name.</summary>
public sealed record GoldenVector(string Name, SignalSpec Signal, int SampleRateHz);

/// <summary>The golden vectors and their manifest, from a folder or from inside this assembly.</summary>
public sealed class GoldenSet
{
    public const int Schema = 1;
    public const string DefaultFolder = "golden";
    public const string ManifestName = "manifest.json";

    public static readonly EmbeddedFolder BuiltIn = new(typeof(GoldenSet), DefaultFolder);

    // A golden file is under a megabyte.
    private const int MostFileBytes = 64 << 20;

    private readonly string? folder;

    /// <param name="folder">Null for the vectors that come with the tool.</param>
    public GoldenSet(string? folder)
    {
        this.folder = folder;
        var keys = Fields.Of(folder is null
            ? TextFile.Read(ManifestName, new MemoryStream(Read(ManifestName) ?? []))
            : TextFile.Read(Path.Combine(folder, ManifestName)));
        keys.Integer("schema", Schema, Schema);
        Tolerance = keys.Number("tolerance", 0, 1);
        TimingToleranceUs = keys.Number("timingToleranceUs", 0, 1000);
        Vectors = [.. NotEmpty(keys, "vectors").Select(ReadVector)];
        Inputs = [.. NotEmpty(keys, "inputs").Select(ReadInput)];
        var hashes = keys.Section("sha256");
        Hashes = hashes.Keys.ToDictionary(file => file, file => hashes.Text(file));
    }

    public string Description => folder is null ? "the golden vectors inside the tool" : $"the golden vectors in {folder}";

    /// <summary>The largest distance between two complex values that are the same, at a nominal power of 1.</summary>
    public double Tolerance { get; }

    public double TimingToleranceUs { get; }

    public IReadOnlyList<GoldenVector> Vectors { get; }

    public IReadOnlyList<NoisyInput> Inputs { get; }

    /// <summary>Every file but the manifest.</summary>
    public IReadOnlyDictionary<string, string> Hashes { get; }

    /// <summary>Null if there is no such file.</summary>
    public static byte[]? ReadFile(string path) => !File.Exists(path) ? null : new FileInfo(path) switch
    {
        { Length: > MostFileBytes } =>
            throw new InputException($"{path}: the file is larger than the limit of {MostFileBytes >> 20} MB. Check that it is the right one."),
        { Length: 0 } => [],
        _ => File.ReadAllBytes(path),
    };

    /// <summary>Null if there is no such file.</summary>
    public byte[]? Read(string file) => folder is null ? BuiltIn.Read(file) : ReadFile(Path.Combine(folder, file));

    /// <summary>Whether a file is there and has the manifest's hash.</summary>
    public bool IsIntact(string file) =>
        Read(file) is { } content && Convert.ToHexStringLower(SHA256.HashData(content)) == Hashes.GetValueOrDefault(file);

    private static IReadOnlyList<Fields> NotEmpty(Fields keys, string key) =>
        keys.Sections(key) is [_, ..] sections ? sections : throw keys.Invalid(key, "the list that `golden update` writes");

    private static GoldenVector ReadVector(Fields keys)
    {
        var signal = SignalReader.Read(keys.Section("signal"));
        return signal is { HasTruth: true, PayloadSha256: null }
            ? new GoldenVector(keys.Text("name"), signal, keys.Choice("sampleRateHz", SampleRates.All, rateHz => Numbers.Show(rateHz)))
            : throw keys.Invalid("signal", "signal keys with their truth");
    }

    private static NoisyInput ReadInput(Fields keys) => new(
        keys.Text("name"),
        SignalReader.Read(keys.Section("signal")),
        keys.Integer("antennas", 1, SignalLimits.Antennas),
        keys.Number("toaUs", -1000, 1000, 0));
}
