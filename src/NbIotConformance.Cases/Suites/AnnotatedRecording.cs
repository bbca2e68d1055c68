using System.Text.Json.Nodes;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Recordings;

namespace NbIotConformance.Cases.Suites;

/// <summary>A SigMF recording as a case file: each annotation with signal keys is a case of kind `recording`.</summary>
public static class AnnotatedRecording
{
    /// <summary>The core:label of an annotation in which nothing was sent.</summary>
    public const string NoiseOnlyLabel = "noise only";

    private static readonly string[] Extensions = [".sigmf-meta", ".sigmf", ".sigmf-collection", ".sigmf.gz", ".sigmf.zip", ".sigmf.xz"];

    /// <summary>Whether a file in a folder is one. A data file is not, since its metadata stands for it.</summary>
    public static bool IsOne(string path) => Extensions.Any(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>False for metadata that plainly has no signal keys, which need not be complete or have its samples beside it.</summary>
    public static bool MayHoldSignals(string path) => !SigMfNames.Has(path, SigMfNames.MetaExtension)
        || TextFile.Read(path, CaptureLimits.MetadataBytes).Text.Contains(SigMfNames.Signal, StringComparison.Ordinal);

    /// <summary>The options that a command needs to read a case as it was read before.</summary>
    public static IEnumerable<(string Option, string? Value)> OptionsOf(TestCase testCase)
    {
        (string Option, string Key)[] names =
        [
            ("--carrier-offset-hz", "carrierOffsetHz"), ("--force-sample-rate", "forceSampleRateHz"), ("--mirrored", "mirrored"),
            ("--member", "member"), ("--force-format", "forceFormat"),
        ];
        var keys = testCase.UserFile is { } file && IsOne(file) ? JsonObject.Create(testCase.Definition.GetProperty(CaseCapture.Key))! : [];
        return names.Select(name => (name.Option, keys[name.Key]?.ToString() is { } value and not "0" ? value : null));
    }

    /// <summary>Empty if no annotation has signal keys.</summary>
    public static List<TestCase> Read(Catalog catalog, string path, CaptureOptions options)
    {
        var cached = Take(path, options);
        var marked = cached.Capture.Contents.Annotations.Index().Where(pair => pair.Item.Signal is not null).ToList();
        if (marked.Count > InputLimits.Cases)
        {
            throw new InputException($"{path}: it has more annotations with signal keys than the limit of {InputLimits.Cases} cases.");
        }

        string name = Path.GetFileName(path);
        string stem = name[..name.LastIndexOf(".sigmf", StringComparison.OrdinalIgnoreCase)];
        return marked.ConvertAll(pair =>
        {
            // As JSON, the keys go through the same reader and the same checks as a case file's.
            var row = Row($"{stem[..Math.Min(stem.Length, InputLimits.IdLength - 20)]}/{pair.Index}", name, pair.Item, options);
            var keys = YamlReader.Read($"{path}{CaseCapture.AnnotationPlace}{pair.Index}", row.ToJsonString());
            return TestCase.Read(catalog, keys, new(Path.GetDirectoryName(path) ?? "")) with { File = cached.Files.Value[0] };
        });
    }

    private static CachedCapture Take(string path, CaptureOptions options)
    {
        try
        {
            return CaptureCache.Take([path], options);
        }
        catch (InputException refusal)
        {
            throw new InputException(CaptureHints.ForAnnotations(refusal.Message), refusal);
        }
    }

    private static JsonObject Row(string id, string fileName, CaptureAnnotation annotation, CaptureOptions options) => new()
    {
        ["id"] = id,
        ["kind"] = RecordingKind.KindName,
        ["source"] = $"the annotations of {fileName}",
        ["signal"] = annotation.Signal!.DeepClone(),
        ["noiseOnly"] = annotation.Label == NoiseOnlyLabel ? true : null,
        [CaseCapture.Key] = new JsonObject
        {
            ["path"] = fileName,
            ["startSample"] = annotation.StartSample,
            ["carrierOffsetHz"] = options.CarrierOffsetHz ?? annotation.CarrierOffsetHz,
            ["forceSampleRateHz"] = options.ForcedSampleRateHz,
            ["mirrored"] = options.Mirrored ? true : null,
            ["forceFormat"] = options.ForcedFormat,
            ["member"] = options.Member,
        },
    };
}
