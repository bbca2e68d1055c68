using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Runs.Stored.Releases;

/// <summary>
/// What the cases of an earlier release meant, in today's keys. Only the readers of stored files ask: results, baselines and export keys.
/// All other code takes the cases that they hand on like any others.
/// </summary>
public sealed class EarlierRelease
{
    private const string FirstVersion = "0.1.0", SecondVersion = "0.2.0";
    private const string FirstTone = "signal.firstTone";

    private EarlierRelease(string version) => Version = version;

    public static EarlierRelease First { get; } = new(FirstVersion);

    public string Version { get; }

    public bool IsFirst => Version == FirstVersion;

    /// <summary>Null for this release.</summary>
    public static EarlierRelease? Of(string? version) => version is FirstVersion or SecondVersion ? new(version) : null;

    /// <summary>The release that made a run's trials, which for scored answers is that of the export.</summary>
    public static EarlierRelease? BehindTrialsOf(RunResults run) => Of(run.Settings.ExportVersion ?? run.ToolVersion);

    /// <summary>Both releases gave a C# receiver that they could not load the spec and the replay commands of the reference one.</summary>
    public static RunResults WithOwnReceiver(RunResults run) =>
        Of(run.ToolVersion) is not null && run.Receiver is { Spec: ReceiverCatalog.DefaultName, Name: not ReceiverCatalog.DefaultName }
            ? run with
            {
                Receiver = run.Receiver with { Spec = ReceiverDescription.InProcessPrefix + run.Receiver.Name },
                Cases = [.. run.Cases.Select(result => result with { Replays = [] })],
            }
            : run;

    /// <summary>A case read from keys that this release stored, such that it gives the same trials and has the same standing.</summary>
    public TestCase AsStored(TestCase read)
    {
        var keys = ChangesOfMeaning(read).ToList();
        if (read.IsBuiltIn && HasMoved(read) && !keys.Exists(text => KeyOverride.KeyOf(text) == FirstTone))
        {
            keys.Add($"{FirstTone}={FirstToneOf(read.Definition)}");
        }

        return read.With(keys) with { ReplayKeys = keys, Row = read.Row is { } row ? AsItHad(row) : null };
    }

    /// <summary>Today's case as this release would have run it.</summary>
    public TestCase AsItHad(TestCase today)
    {
        List<string> keys = [.. ChangesOfMeaning(today)];
        if (today.IsBuiltIn && HasMoved(today) && FirstToneOf(today.Definition) == FirstToneOf(today.Row!.Definition))
        {
            keys.Add($"{FirstTone}=0");
        }

        // The dynamic-range rows at 3 MHz applied to guard-band operation too.
        string[] labels = today.IsBuiltIn && today.Id.Contains("-3mhz-", StringComparison.Ordinal)
            ? ["appliesTo.operation=[in-band, guard-band]"]
            : [];
        return today.With([.. keys, .. labels]) with { ReplayKeys = keys };
    }

    internal static string FirstToneOf(JsonElement definition) => definition.GetProperty("signal").GetProperty("firstTone").ToString();

    // The standard's format 2 rows at 3.75 kHz lay on subcarrier 0, which no grant can name.
    private static bool HasMoved(TestCase testCase) =>
        testCase.Row is { Plan.Signal: Npusch2Config { SpacingHz: 3750 }, Plan.Scenario.Signal.RandomKeys: [] };

    private static bool DrawsAckTone(JsonNode? signal) =>
        signal?["channel"]?.ToString() == "npusch2" && signal["firstTone"]?.ToString() == RandomKey.Random;

    private IEnumerable<string> ChangesOfMeaning(TestCase testCase)
    {
        // There was no key `fading`, and each block began on a fresh fade.
        if (IsFirst && testCase.Plan.Series[0].Source?.HarqWindow is not null)
        {
            yield return TestCase.PerBlockFading;
        }

        // A random subcarrier of format 2 was any of the carrier's, and not only one that can be granted.
        var keys = JsonObject.Create(testCase.Definition)!;
        if (DrawsAckTone(keys["signal"]))
        {
            yield return $"{FirstTone}={RandomKey.Any}";
        }

        var interferers = keys["impairments"]?["interferers"]?.AsArray() ?? [];
        var drawing = interferers.Select(interferer => interferer!["signal"]!).Where(DrawsAckTone).ToList();
        if (drawing.Count > 0)
        {
            drawing.ForEach(signal => signal["firstTone"] = RandomKey.Any);
            yield return $"impairments.interferers={interferers.ToJsonString()}";
        }
    }
}
