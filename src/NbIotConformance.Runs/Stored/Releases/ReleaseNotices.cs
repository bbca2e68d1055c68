using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Runs.Stored.Releases;

/// <summary>What a reader must know where results, their baseline or their export come from an earlier release.</summary>
public static class ReleaseNotices
{
    private const string FreshFades = "began each block of a throughput row on a fresh fade";

    /// <summary>The same results, with <see cref="RunResults.Provenance"/> filled in.</summary>
    public static RunResults AddTo(RunResults run)
    {
        (string Topic, string? Text)[] notices =
            [("Renew", Renewal(run)), ("Subcarrier 0", UngrantedTone(run)), ("Mistuned capture", Mistuning(run))];
        var given = notices.Where(notice => notice.Text is not null).Select(notice => new Reading(notice.Topic, notice.Text!));
        return run with { Provenance = [.. given] };
    }

    private static bool IsFirst(string? version) => EarlierRelease.Of(version) is { IsFirst: true };

    private static string? Renewal(RunResults run)
    {
        string release = $"release {EarlierRelease.First.Version}";
        if (IsFirst(run.ToolVersion))
        {
            return $"These results are from {release}, which {FreshFades} and judged some rows more leniently. They should be renewed."
                + (run.Cases.Any(result => result.Details.Claims.Count > 0) ? " Its marks on published claims follow a laxer rule." : "")
                + (run.Cases.Any(result => result is { Checks.Count: > 0, Evidence: [] }) ? " They hold no counts to judge them again by." : "");
        }

        return IsFirst(run.Settings.BaselineVersion)
            ? $"The baseline is from {release}, which {FreshFades}. The gate measured the same way. It should be renewed."
            : IsFirst(run.Settings.ExportVersion)
                ? $"The export is from {release}, which {FreshFades}. It was scored the same way, which is stricter. It should be renewed."
                : null;
    }

    private static string? UngrantedTone(RunResults run)
    {
        var rows = run.Cases.Where(result => result is { StandardRow: true, Applicable: true }
            && result.Id.Contains("/npusch2/3.75khz-", StringComparison.Ordinal)).ToList();
        if (rows.Count == 0)
        {
            return null;
        }

        const string Tone = "format 2 at 3.75 kHz on subcarrier 0, which no grant can name";
        if (EarlierRelease.BehindTrialsOf(run) is { } maker && rows.Exists(IsOnSubcarrier0))
        {
            return $"Release {maker.Version} made these trials, with {Tone}. A good station may fail those rows.";
        }

        return EarlierRelease.Of(run.Settings.BaselineVersion) is { } before && rows.Exists(result => result.Baseline?.ChangeDb is not null)
            ? $"The baseline is from release {before.Version}, which sent {Tone}. The gate measured the same way."
            : null;
    }

    private static bool IsOnSubcarrier0(CaseResult result) => result.Definition is { } keys && EarlierRelease.FirstToneOf(keys) == "0";

    private static string? Mistuning(RunResults run)
    {
        var ids = run.Cases.Where(result => result.Details.Notes.Any(note => note.StartsWith(Readings.Mistuned, StringComparison.Ordinal)))
            .Select(result => result.Id).ToList();
        return ids.Count == 0
            ? null
            : $"The export's trials of {Wording.And(ids)} were made from a mistuned capture, so a good receiver may fail them. "
                + "They are scored as they were made. Export them again.";
    }
}
