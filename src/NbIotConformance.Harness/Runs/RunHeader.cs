using System.Runtime.InteropServices;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>What a results file says about a run besides its cases: who was tested, with what, and on which machine.</summary>
internal static class RunHeader
{
    public static string ToolVersion { get; } = typeof(RunHeader).Assembly.GetName().Version!.ToString(3);

    public static RunResults Of(RunOptions options, ReceiverDescription receiver)
    {
        var cases = options.Selection.Cases;
        var caseFiles = cases.SelectMany(testCase =>
            (InputFile?[])[testCase.File, .. testCase.Plan.Files(), .. testCase.Plan.Scenario?.Recording?.Files ?? []]);
        return new RunResults
        {
            Schema = RunResults.CurrentSchema,
            Verdict = Verdict.Inconclusive,
            Cases = [],
            ToolVersion = ToolVersion,
            Receiver = receiver,
            Lab = options.Lab,
            Settings = new RunSettings
            {
                Seed = options.Seed,
                Trials = options.Trials,
                SnrDb = options.SnrDb,
                AllowSkips = options.AllowSkips,
                Margin = options.Margin,
                Baseline = options.Baseline?.File.Name,
                ToleranceDb = options.Baseline?.ToleranceDb,
                Shard = options.Shard is var (index, count) ? new Shard(index, count, [.. cases.Select(testCase => testCase.Id)]) : null,
            },
            Inputs = [.. caseFiles.Concat(options.Receiver.Files).Append(options.Baseline?.File).OfType<InputFile>().Distinct()],
            Readings = [.. cases.SelectMany(testCase => testCase.Plan.Readings).Prepend(Readings.Statistics).Distinct()],
            Environment = new RunEnvironment(
                DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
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
