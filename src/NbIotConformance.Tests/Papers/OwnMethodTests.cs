using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Receivers;
using NbIotConformance.Tests.Hosting;

namespace NbIotConformance.Tests.Papers;

/// <summary>A user's receivers and estimators in a comparison.</summary>
internal sealed class OwnMethodTests
{
    private const string Nprach =
        "experiment: nprach-receivers, setup: {antennas: 2, signal: {channel: nprach, format: '0', repetitions: 8, cellId: 0}}";
    private const string Burst =
        "setup: {antennas: 2, signal: {frc: A16-5, repetitions: 4, cellId: 0, rnti: 1}, propagation: {profile: tu, dopplerHz: 1}}";
    private const string Estimators = "experiment: npusch-estimators, " + Burst, Receivers = "experiment: npusch-receivers, " + Burst;
    private const string RawPilots = "method: ls, taps: 12";

    private static readonly string ThisAssembly = typeof(OwnMethodTests).Assembly.Location;

    [Test]
    public void A_program_gets_the_samples_of_the_built_in_methods_at_its_own_rate()
    {
        string program = $"exec:dotnet '{Nbiot.Assembly}' serve --receiver differential --sample-rate 480000";
        var means = MeansOf(Nprach, "method: differential", program, "timing");
        means.Mine.Should().Be(means.BuiltIn).And.BeInRange(0, 11);
    }

    [Test]
    public void A_plugin_gets_the_samples_of_the_built_in_methods()
    {
        var means = MeansOf(Receivers, "method: mmse", $"dotnet:{ThisAssembly}#{nameof(WrappedMmse)}", "ber");
        means.Mine.Should().Be(means.BuiltIn).And.BeInRange(0.01, 0.5);
    }

    [TestCase(Estimators, "mse")]
    [TestCase(Receivers, "ber")]
    public void An_estimator_that_changes_nothing_equals_full_rank_least_squares(string experiment, string metric)
    {
        var means = MeansOf(experiment, RawPilots, Estimator(nameof(Unfiltered)), metric);
        means.Mine.Should().BeApproximately(means.BuiltIn, 0.002).And.BePositive();
    }

    [Test]
    public void The_mean_of_eight_slots_gains_9_dB()
    {
        var means = MeansOf(Estimators, RawPilots, Estimator(nameof(BurstMean)), "mse");
        (means.BuiltIn - means.Mine).Should().BeApproximately(9.03, 0.5);
    }

    [Test]
    public void Only_a_run_starts_a_program_and_it_ends_with_the_run()
    {
        using var program = new FakeProgram("same");
        var folder = program.Folder;
        string script = folder.Write("start.sh", $"echo $$ >> '{program.Notes}'\nexec {program.Spec["exec:".Length..]}\n");
        string file = folder.Write("case.yaml", Case(Nprach, "method: differential", $"exec:sh '{script}'", "missed"));
        Nbiot.Run("list", file).ExitCode.Should().Be(0);
        program.NotedProcesses.Should().BeEmpty();

        Nbiot.Run("run", file, "--jobs", "1", "--out", folder.PathOf("out")).ExitCode.Should().Be(0);
        program.ShouldLeaveNoProcess();
        Nbiot.Results(folder.PathOf("out")).GetProperty("inputs").GetRawText().Should().Contain("start.sh");

        File.Delete(program.Notes);
        string results = folder.PathOf("out/results.json");
        Nbiot.Run("report", results, "--out", folder.PathOf("again")).ExitCode.Should().Be(0);
        Nbiot.Run("compare", results, folder.PathOf("again/results.json"), "--out", folder.PathOf("both")).ExitCode.Should().Be(0);
        program.NotedProcesses.Should().BeEmpty();
    }

    [TestCase(Estimators, nameof(NotFinite), "not finite")]
    [TestCase(Receivers, nameof(NotFinite), "not finite")]
    [TestCase(Estimators, nameof(Slow), "did not answer within")]
    [Category(Categories.Long)]
    public void A_broken_estimator_puts_its_case_in_error(string experiment, string type, string message)
    {
        using var folder = new TempFolder();
        var outcome = Run(folder, Case(experiment, RawPilots, Estimator(type), experiment == Receivers ? "ber" : "mse"), "--timeout", "1");
        (outcome.ExitCode, outcome.Output).Should().Match<(int Code, string Text)>(run => run.Code == 4 && run.Text.Contains(message));
    }

    [TestCase(Nprach, "exec: ", "Use exec:COMMAND")]
    [TestCase(Nprach, "exec:./absent", "There is no program")]
    [TestCase(Nprach, "dotnet:absent.dll", "There is no assembly")]
    [TestCase(Nprach, "estimator:absent.dll", "exec:COMMAND or dotnet:ASSEMBLY")]
    [TestCase(Receivers, "estimator:THIS#WrappedMmse", "has no estimator type 'WrappedMmse'")]
    public void A_method_that_cannot_be_opened_is_bad_input(string experiment, string spec, string message)
    {
        using var folder = new TempFolder();
        var outcome = Run(folder, Case(experiment, "method: reference", spec.Replace("THIS", ThisAssembly), experiment == Nprach ? "missed" : "ber"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("case.yaml, line").And.Contain(message);
    }

    [Test]
    public void Two_rates_cannot_share_samples()
    {
        using var folder = new TempFolder();
        string other = $"method: {JsonSerializer.Serialize($"dotnet:{ThisAssembly}#{nameof(FasterMmse)}")}";
        var outcome = Run(folder, Case(Receivers, other, $"dotnet:{ThisAssembly}#{nameof(WrappedMmse)}", "ber"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("cannot have the same samples");
    }

    [Test]
    public void A_rate_at_which_the_built_in_methods_cannot_run_is_refused()
    {
        using var folder = new TempFolder();
        var outcome = Run(folder, Case(Nprach, "method: differential", $"dotnet:{ThisAssembly}#{nameof(AtOddRate)}", "missed"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("asks for 250000 Hz, at which the built-in methods cannot run");
    }

    [Test]
    public void A_method_with_a_front_end_has_its_clipping_reported()
    {
        string yaml = Case(Nprach, "method: differential", $"dotnet:{ThisAssembly}#{nameof(InIntegers)}", "missed").Replace("[-9]", "[40]");
        FakeRuns.Of(yaml, (_, _) => { }).Execute().Cases.Single().Details.Notes.Should().ContainMatch("The front end clipped * in 60 of 60 trials*");
    }

    [Test]
    public void A_methods_lead_in_depends_on_its_trial_alone()
    {
        var run = FakeRuns.Of(
            Case(Nprach, "method: differential", $"dotnet:{ThisAssembly}#{nameof(InIntegers)}", "missed").Replace("[-9]", "[0]"), (_, _) => { });
        double Missed(long seed, int jobs) => (run with { Seed = seed, Jobs = jobs }).Execute().Cases.Single().Quantity("mine");
        Missed(seed: 1, jobs: 1).Should().BeInRange(0.25, 0.75).And.Be(Missed(seed: 1, jobs: 3)).And.NotBe(Missed(seed: 2, jobs: 1));
    }

    [Test]
    public void A_method_meets_the_same_lead_in_at_every_place_and_SNR()
    {
        string spec = $"dotnet:{ThisAssembly}#{nameof(InIntegers)}";
        string yaml = Case(Nprach, $"method: {JsonSerializer.Serialize(spec)}", spec, "missed").Replace("[-9]", "[0]");
        var result = FakeRuns.Of(yaml, (_, _) => { }).Execute().Cases.Single();
        result.Quantity("mine").Should().BeInRange(0.25, 0.75).And.Be(result.Quantity("builtIn"));
    }

    private static string Estimator(string type) => $"estimator:{ThisAssembly}#{type}";

    private static string Case(string experiment, string builtIn, string spec, string metric) =>
        $"cases: [{{id: t, kind: method-comparison, {experiment}, sweep: {{snrDb: [-9]}}, trials: 60, "
        + $"methods: [{{name: builtIn, {builtIn}}}, {{name: mine, method: {JsonSerializer.Serialize(spec)}}}], "
        + $"checks: [{{name: runs, metric: {metric}, of: mine, atMost: 100}}], "
        + $"quantities: [{{name: builtIn, metric: {metric}, of: builtIn}}, {{name: mine, metric: {metric}, of: mine}}]}}]";

    private static Outcome Run(TempFolder folder, string yaml, params string[] options) =>
        Nbiot.Run(["run", folder.Write("case.yaml", yaml), "--jobs", "1", "--out", folder.PathOf("out"), .. options]);

    private static (double BuiltIn, double Mine) MeansOf(string experiment, string builtIn, string spec, string metric)
    {
        var result = FakeRuns.Of(Case(experiment, builtIn, spec, metric), (_, _) => { }).Execute().Cases.Single();
        result.Details.Notes.Should().Contain($"The method mine is {spec}.", result.Reason);
        return (result.Quantity("builtIn"), result.Quantity("mine"));
    }

    private sealed class WrappedMmse : IReceiver
    {
        private readonly IReceiver inner = BuiltInReceivers.Create("mmse");

        public ReceiverInfo Info => inner.Info;

        public void Receive(ReceiverRequest request, ReceiverReply reply) => inner.Receive(request, reply);
    }

    private sealed class FasterMmse : IReceiver
    {
        private readonly IReceiver inner = BuiltInReceivers.Create("mmse", SampleRates.StandardHz);

        public ReceiverInfo Info => inner.Info;

        public void Receive(ReceiverRequest request, ReceiverReply reply) => inner.Receive(request, reply);
    }

    private sealed class AtOddRate : IReceiver
    {
        public ReceiverInfo Info { get; } = new("odd", "1", [UplinkChannel.Nprach], 250_000);

        public void Receive(ReceiverRequest request, ReceiverReply reply) => reply.AddDetection(0, 0);
    }

    /// <summary>Answers only when the first value of its lead-in is positive.</summary>
    private sealed class InIntegers : IReceiver
    {
        private readonly IReceiver inner = BuiltInReceivers.Create("reference");

        public ReceiverInfo Info { get; } = new("integers", "1", [UplinkChannel.Nprach], SampleRates.LowestHz)
        {
            FrontEnd = new() { SampleType = SampleFormat.Sc16, NoiseDbfs = -15, LeadInMs = 1 },
        };

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            if (request.AllSamples[0].I > 0)
            {
                Iq[] burst = [.. request.Antenna(0)[request.StartSample..], .. request.Antenna(1)[request.StartSample..]];
                inner.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, antennas: 2, burst), reply);
            }
        }
    }

    private sealed class Unfiltered : INpuschEstimator
    {
        public void Estimate(Npusch1Config grant, ReadOnlySpan<Iq> pilots, double noisePower, Span<Iq> gains) => pilots.CopyTo(gains);
    }

    private sealed class BurstMean : INpuschEstimator
    {
        public void Estimate(Npusch1Config grant, ReadOnlySpan<Iq> pilots, double noisePower, Span<Iq> gains)
        {
            for (int at = 0; at < gains.Length; at++)
            {
                for (int from = at % grant.Tones; from < pilots.Length; from += grant.Tones)
                {
                    gains[at] += pilots[from] * ((float)grant.Tones / pilots.Length);
                }
            }
        }
    }

    private sealed class NotFinite : INpuschEstimator
    {
        public void Estimate(Npusch1Config grant, ReadOnlySpan<Iq> pilots, double noisePower, Span<Iq> gains) => gains[0] = new Iq(float.NaN, 0);
    }

    private sealed class Slow : INpuschEstimator
    {
        public void Estimate(Npusch1Config grant, ReadOnlySpan<Iq> pilots, double noisePower, Span<Iq> gains) =>
            Thread.Sleep(TimeSpan.FromSeconds(30));
    }
}
