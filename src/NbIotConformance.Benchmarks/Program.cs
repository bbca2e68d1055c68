using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using NbIotConformance.Benchmarks.Measures;

var measures = new Dictionary<string, Action<Measuring>>
{
    ["trials"] = TrialMeasures.WholeTrials,
    ["cores"] = TrialMeasures.Cores,
    ["scale"] = TrialMeasures.Scale,
    ["start"] = SuiteMeasures.ColdStart,
    ["suite"] = SuiteMeasures.Conformance,
    ["file"] = SingleFileMeasure.Run,
    ["satellite"] = SuiteMeasures.SatelliteAndSelectivity,
    ["downlink"] = SuiteMeasures.Downlink,
    ["turbo"] = TurboMeasure.Run,
    ["pipe"] = PipeMeasure.Run,
    ["stream"] = StreamMeasure.Run,
    ["station"] = StationMeasure.Run,
    ["capture"] = CaptureMeasure.Run,
    ["analyse"] = AnalysisMeasures.Speed,
    ["recovery"] = _ => AnalysisMeasures.Recovery(),
    ["play"] = PlaybackMeasure.Run,
    ["margin"] = SuiteMeasures.MarginsAndGate,
    ["requests"] = SuiteMeasures.MarginRequests,
    ["sweep"] = SweepMeasure.Run,
    ["gate"] = GateMeasure.Run,
    ["papers"] = SuiteMeasures.Papers,
};
string[] quick = ["trials", "cores", "scale", "start", "suite"];

var names = new Argument<string[]>("MEASURES") { Description = "What to measure", DefaultValueFactory = _ => quick };
names.AcceptOnlyFromAmong([.. measures.Keys]);
var baseline = new Option<string>("--baseline")
{
    Description = "A shell command that runs whole trials on one core and prints 'N trials/s'",
    DefaultValueFactory = _ => "/usr/bin/python3 ../shared/bench/numpy_trial.py",
};
var singleFile = new Option<string?>("--file") { Description = "For the measure 'file': the single file that release/publish.sh wrote" };
var firstRelease = new Option<string?>("--first-release") { Description = "For the measure 'file': nbiot.dll of release 0.1.0" };
var filter = new Argument<string>("FILTER") { Description = "Which stages, as a pattern", DefaultValueFactory = _ => "*" };
var stages = new Command("stages", "Times each stage of a trial with BenchmarkDotNet") { filter };
var root = new RootCommand("Measures whole trials and whole runs beside their baselines. Use an idle machine.")
{
    names, baseline, singleFile, firstRelease, stages,
};

stages.SetAction(parsed =>
{
    var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)).AddDiagnoser(MemoryDiagnoser.Default);
    return BenchmarkSwitcher.FromAssembly(typeof(Measuring).Assembly).Run(["--join", "--filter", parsed.GetRequiredValue(filter)], config).Any()
        ? 0
        : 2;
});
root.SetAction(parsed =>
{
    using var bench = new Measuring(parsed.GetRequiredValue(baseline))
    {
        SingleFile = parsed.GetValue(singleFile),
        FirstRelease = parsed.GetValue(firstRelease),
    };
    int exitCode = 0;
    foreach (string name in parsed.GetRequiredValue(names))
    {
        try
        {
            measures[name](bench);
        }
        catch (MeasureException error)
        {
            Console.Error.WriteLine($"{name} was not measured: {error.Message}");
            exitCode = 1;
        }
    }

    return exitCode;
});
return root.Parse(args).Invoke();
