using System.Text.Json;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Stored.Releases;

namespace NbIotConformance.Runs.Stored;

/// <summary>Reads a results file and judges it again from its counts. Every command that takes one reads it this way.</summary>
public static class StoredResults
{
    /// <param name="catalog">Reads the cases back.</param>
    /// <param name="path">A results file, or its folder.</param>
    /// <exception cref="InputException">It cannot be read, or says something that its evidence does not.</exception>
    public static RunResults Read(Catalog catalog, string path)
    {
        var stored = ResultsFile.Read(path);
        try
        {
            return Audit(catalog, stored);
        }
        catch (Exception error) when (error is DisagreementException or InputException)
        {
            throw new InputException(
                $"{ResultsFile.PathIn(path)} does not follow from its own evidence: {PlainText.Line(error.Message).TrimEnd('.')}. "
                + "Use it as nbiot wrote it, or repeat the run.",
                error);
        }
    }

    /// <summary>The file that <see cref="Read"/> reads for a path, with its hash.</summary>
    public static InputFile FileAt(string path) => FileHash.Of(ResultsFile.PathIn(path));

    /// <summary>The bytes of that file, once it has been read.</summary>
    public static byte[] BytesAt(string path) => File.ReadAllBytes(ResultsFile.PathIn(path));

    // It excuses rows, so it is held to the rules of a declaration file.
    private static Declaration? Reread(Declaration? stored) => stored is null ? null : DeclarationFile.Read(new Fields(YamlReader.Read(
        "the declaration", ResultsJson.ToJson(stored.Keys.Where(key => key.Value.ValueKind != JsonValueKind.Null).ToDictionary()).GetRawText())));

    private static RunResults Audit(Catalog catalog, RunResults stored)
    {
        stored = stored with { Settings = stored.Settings with { Declaration = Reread(stored.Settings.Declaration) } };
        var audit = new CaseAudit(catalog, stored);
        var cases = stored.Cases.AsParallel().AsOrdered().Select(audit.TryCheck).ToList();
        if (cases.Find(outcome => outcome.Error is not null).Error is { } error)
        {
            throw error;
        }

        var audited = EarlierRelease.WithOwnReceiver(stored with { Cases = [.. cases.Select(outcome => outcome.Result!)] });
        var judged = RunVerdict.Conclude(catalog, ReleaseNotices.AddTo(audited), RunVerdict.LacksParts(stored));

        // A file with the documented minimum has no evidence. Its passes have just become inconclusive, which is no contradiction.
        if (stored.ToolVersion == "")
        {
            return judged;
        }

        // What an earlier release called a pass or a conformance run may be less by today's rules, which then stand.
        var release = EarlierRelease.Of(stored.ToolVersion);
        if (release is null || stored.ExitCode != ExitCodes.Passed || judged.Uncovered is null)
        {
            DisagreementException.Require("its exit code", stored.ExitCode, judged.ExitCode);
            DisagreementException.Require("its verdict", stored.Verdict, judged.Verdict);
        }

        DisagreementException.Require("complete", stored.Complete, judged.Complete);
        bool hasNewRule = judged.Uncovered is not null || stored.Settings.Playback?.WithoutHarq.Count > 0 || stored.Settings.Set is not null;
        if (release is null || !(release.IsFirst || hasNewRule))
        {
            DisagreementException.Require("conformanceRun", stored.ConformanceRun, judged.ConformanceRun);
        }

        if (stored.Settings.Shard is null && release is not { IsFirst: true } && !(stored.Cases.Count >= stored.Settings.Cases))
        {
            throw new DisagreementException($"it holds {NumberText.Count(stored.Cases.Count, "case")}, which is not what settings.cases gives");
        }

        // Another build may have other rows.
        if (stored.ToolCommit is not null && stored.ToolCommit == ToolBuild.Commit)
        {
            DisagreementException.Require("the number of rows not tested", stored.NotTested.Count, judged.NotTested.Count);
        }

        return judged;
    }
}
