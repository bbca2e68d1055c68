using System.Runtime.InteropServices;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Runs.Running;

/// <summary>What a results file says about a run besides its cases: who was tested, with what, and on which machine.</summary>
public static class RunHeader
{
    private static DateTimeOffset Now => DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    public static RunResults Of(RunOptions options, ReceiverDescription receiver)
    {
        var cases = options.Selection.Cases;
        var caseFiles = cases.SelectMany(testCase =>
            (InputFile?[])[testCase.File, .. testCase.Plan.Files(), .. testCase.Plan.Scenario?.Recording?.Files ?? []]);
        var receiverFiles = options.AsksReceiver ? options.Receiver.Files : [];
        return new RunResults
        {
            Schema = RunResults.CurrentSchema,
            Verdict = Verdict.Inconclusive,
            Cases = [],
            ToolVersion = ToolBuild.Version,
            ToolCommit = ToolBuild.Commit,
            Receiver = options.Name is { } name && receiver != ReceiverDescription.None
                ? receiver with { Name = name, OwnName = receiver.Name }
                : receiver,
            Lab = options.Lab,
            Settings = new RunSettings
            {
                Purpose = options.Purpose,
                Quick = options.IsQuick ? true : null,
                Label = options.Label,
                Seed = options.Seed,
                RandomSeed = options.IsSeedRandom
                    ? options.ResumeFrom?.KeepsSeedSecret(options.ApplicableCases.Select(testCase => testCase.Id)) ?? true
                    : null,
                Decision = options.Decision,
                Declaration = options.Declaration,
                Set = options.Selection.Overrides.Count > 0 ? options.Selection.Overrides : null,
                Cases = cases.Count,
                Trials = options.Trials,
                SnrDb = options.SnrDb,
                AllowSkips = options.AllowSkips,
                Margin = options.Margin,
                Baseline = options.Baseline?.File.Name,
                BaselineVersion = options.Baseline?.Results.ToolVersion,
                RenewCommand = options.Baseline is null ? null : options.RenewCommand,
                BaselineFrontEnd = options.Baseline?.OtherFrontEnd(receiver),
                ToleranceDb = options.Baseline?.ToleranceDb ?? options.ToleranceDb,
                BaselineProcessor = options.Baseline?.OtherProcessor(Processor()),
                Shard = options.Shard is var (index, count) ? new Shard(index, count, [.. cases.Select(testCase => testCase.Id)]) : null,
            },
            Inputs = [.. caseFiles.Concat(receiverFiles).Append(options.Baseline?.File).OfType<InputFile>().Distinct()],
            Readings = [.. options.ApplicableCases.SelectMany(testCase => testCase.Plan.Readings).Prepend(Readings.Statistics).Distinct()],
            Environment = new RunEnvironment(
                Now,
                Seconds: 0,
                options.Jobs,
                RuntimeInformation.OSDescription,
                Processor(),
                RuntimeInformation.FrameworkDescription),
        };
    }

    private static string Processor()
    {
        const string CpuInfo = "/proc/cpuinfo";
        string? model = File.Exists(CpuInfo)
            ? File.ReadLines(CpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[^1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        return $"{model} ({RuntimeInformation.ProcessArchitecture})".TrimStart();
    }
}
