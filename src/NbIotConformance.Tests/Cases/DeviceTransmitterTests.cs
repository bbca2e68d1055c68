using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using static System.FormattableString;

namespace NbIotConformance.Tests.Cases;

/// <summary>Kind device-transmitter on the files of `generate`, whose faults are known.</summary>
internal sealed class DeviceTransmitterTests
{
    private const string Npusch = "channel: npusch1, spacingKhz: 15, cellId: 5, rnti: 9, firstTone: 0";
    private const string Twelve = $"{Npusch}, tones: 12, modulation: qpsk, tbs: 680, resourceUnits: 10, repetitions: 1";
    private const string LongTwelve = $"{Npusch}, tones: 12, modulation: qpsk, tbs: 680, resourceUnits: 8, repetitions: 8";
    private const string Qam16 = $"{Npusch}, tones: 12, modulation: 16qam, tbs: 2280, resourceUnits: 8, repetitions: 1, transportBlocks: 2";
    private const string Three = $"{Npusch}, tones: 3, modulation: qpsk, tbs: 56, resourceUnits: 3, repetitions: 1";
    private const string One = $"{Npusch}, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 1";
    private const string Preambles = "channel: nprach, format: '0', repetitions: 64, cellId: 5, preamble: 3";
    private const string FullPower = "outputPowerDbm: 23";
    private const string Spur = "--filter --fault spurDbc=# --fault spurOffsetHz";

    // The fault's size stands for #. Each pair follows from the limit by a closed form, such as EVM = 0.92 times the noise's amplitude.
    [TestCase("evmPercent", 17.5, Twelve, "--fault noiseDbc=#", -14.9, -14.1, FullPower)]
    [TestCase("evmPercent", 12.5, Qam16, "--fault noiseDbc=#", -17.8, -17, FullPower)]
    [TestCase("evmPercent", 17.5, Preambles, "--fault noiseDbc=#", 1.6, 2.3, FullPower, Category = Categories.Long)]
    [TestCase("dmrsEvmPercent", 17.5, LongTwelve, "--fault noiseDbc=#", -14.4, -13.8, FullPower, Category = Categories.Long)]
    [TestCase("carrierLeakageDbc", -25, One, "--fault leakageDbc=#", -25.2, -24.8, FullPower)]
    [TestCase("carrierLeakageDbc", -20, One, "--fault leakageDbc=#", -20.2, -19.8, "outputPowerDbm: -10")]
    [TestCase("carrierLeakageDbc", -10, One, "--fault leakageDbc=#", -10.2, -9.8, "outputPowerDbm: -35")]
    [TestCase("inBandMarginDb", 0, One, "--fault imageDbc=#", -22.6, -22.2, FullPower)]
    [TestCase("frequencyErrorHz", 180, Three, "--fault frequencyErrorHz=#", 177, 183, "carrierMhz: 900")]
    [TestCase("frequencyErrorHz", 190, Three, "--fault frequencyErrorHz=#", -187, -193, "carrierMhz: 1900")]
    [TestCase("occupiedBandwidthKhz", 200, Twelve, "--filter --fault spurDbc=-15 --fault spurOffsetHz=#", 98_000, 108_000, FullPower)]
    [TestCase("aclrGsmDb", 20, Three, $"{Spur}=-300000", -20.5, -20.1, FullPower)]
    [TestCase("aclrUtraDb", 37, Three, $"--sample-rate 15360000 {Spur}=2000000", -37.5, -37.1, FullPower, Category = Categories.Long)]
    [TestCase("maskMarginDb", 0, Three, $"--sample-rate 7680000 {Spur}=-1000000", -58.3, -57.7, FullPower)]
    [TestCase("maskMarginDb", 0, Three, $"--sample-rate 7680000 {Spur}=485000", -55.3, -54.5, FullPower, Category = Categories.Long)]
    public void Just_inside_a_limit_passes_and_just_outside_fails(
        string name, double limit, string signal, string options, double inside, double outside, string keys)
    {
        foreach (var (size, verdict) in ((double, Verdict)[])[(inside, Verdict.Pass), (outside, Verdict.Fail)])
        {
            var check = Run(signal, $"--snr 90 {options.Replace("#", Invariant($"{size}"))}", keys).Check(name);

            TestContext.Out.WriteLine(Invariant($"{name} at {size}: {check.Value} against {check.Limit}"));
            (check.Verdict, check.Limit).Should().Be((verdict, limit), $"it reads {check.Value}");
            check.Value.Should().BeApproximately(limit, check.Unit!.StartsWith("dB", StringComparison.Ordinal) ? 0.6 : 0.07 * limit);
        }
    }

    [Test]
    [Category(Categories.Long)]
    public void The_filter_meets_every_limit()
    {
        var results = Run(LongTwelve, "--filter --snr 90 --sample-rate 15360000 --carrier-offset-hz 300000", $"{FullPower}, carrierMhz: 900");

        results.Cases[0].Checks.Should().HaveCount(8).And.OnlyContain(check => check.Verdict == Verdict.Pass);
        results.Verdict.Should().Be(Verdict.Pass);
        Run(One, "--filter --snr 90", FullPower).Check("inBandMarginDb").Verdict.Should().Be(Verdict.Pass);
    }

    [TestCase("")]
    [TestCase("--filter --fault backoffDb=-10")]
    public void No_filter_or_an_overdriven_amplifier_breaks_the_mask(string options) =>
        Run(Twelve, $"--snr 90 --sample-rate 7680000 {options}", FullPower).Check("maskMarginDb").Verdict.Should().Be(Verdict.Fail);

    [Test]
    public void The_capture_s_own_noise_fails_no_device([Values(Twelve, One)] string signal, [Values(8, 30)] int snrDb)
    {
        var result = Run(signal, $"--filter --snr {snrDb} --sample-rate 7680000", $"{FullPower}, carrierMhz: 900").Cases[0];

        result.Checks.Should().NotContain(check => check.Verdict == Verdict.Fail);
        result.Reason.Should().MatchRegex("maskMarginDb[^:]*: The capture's own noise could explain the miss");
    }

    [TestCase("aclrGsmDb", "--sample-rate 640000", FullPower, "too narrow: it is flat to ±25. kHz")]
    [TestCase("evmPercent", "", FullPower, "too short: it holds 24 of the 80 slots")]
    [TestCase("maskMarginDb", "--sample-rate 7680000", "", "not calibrated. Give outputPowerDbm")]
    [TestCase("frequencyErrorHz", "", "", "not calibrated in frequency")]
    [TestCase("carrierLeakageDbc", "--fault leakageDbc=-22", "", "a laxer one holds at a low power")]
    [Category(Categories.Long)]
    public void A_check_that_the_capture_cannot_support_says_why_and_never_passes(string name, string options, string keys, string why)
    {
        using var folder = new TempFolder();
        string cases = Write(folder, "a", Three, $"--filter --snr 70 {options}", keys);

        var outcome = Nbiot.Run("run", cases, "--decision", "shared-risk", "--out", folder.PathOf("out"), "--jobs", "1");

        outcome.ExitCode.Should().Be(3, outcome.ToString());
        var row = Nbiot.Results(folder.PathOf("out")).GetProperty("cases")[0];
        row.GetProperty("reason").GetString().Should().MatchRegex($"{name}[^:]*: [^:]*{why}");
        row.GetProperty("checks").EnumerateArray().Single(check => check.GetProperty("name").GetString() == name)
            .GetProperty("verdict").GetString().Should().Be("inconclusive");
    }

    [Test]
    public void An_average_runs_on_over_several_bursts_but_takes_none_twice()
    {
        using var folder = new TempFolder();
        string half = Twelve.Replace("resourceUnits: 10", "resourceUnits: 5");
        string capture = new Captures.Air(1_920_000, 0.04).With(half, 10_000).With(half, 50_000).Save(folder);
        Verdict VerdictWith(string bursts) => Run(folder.Write("a.yaml", "cases: [{id: a, kind: device-transmitter, limits: {evmPercent: 17.5}, "
            + $"capture: {{path: '{capture}', startSample: 10000}}, signal: {{{half}}}, bursts: [{bursts}]}}]")).Verdict;

        (VerdictWith(""), VerdictWith("{startSample: 50000}")).Should().Be((Verdict.Inconclusive, Verdict.Pass));
        FluentActions.Invoking(() => VerdictWith("{startSample: 10000}")).Should().Throw<InputException>().WithMessage("*List each burst once*");
    }

    [Test]
    public void Wrong_keys_are_refused_and_not_held_against_the_device()
    {
        using var folder = new TempFolder();
        string cases = Write(folder, "a", Three, "--filter --snr 60", FullPower);
        File.WriteAllText(cases, File.ReadAllText(cases).Replace("rnti: 9", "rnti: 10"));

        FluentActions.Invoking(() => Run(cases)).Should().Throw<InputException>().WithMessage("*rnti is 9, not 10*");
    }

    [TestCase(FullPower)]
    [TestCase("")]
    [Category(Categories.Long)]
    public void The_gate_trips_on_a_worse_device_that_still_conforms_and_not_on_a_noisier_capture(string keys)
    {
        using var folder = new TempFolder();
        Outcome Gate(string name, string options, params string[] how) =>
            Nbiot.Run(["gate", Write(folder, "a", Twelve, $"--filter {options}", keys), "--out", folder.PathOf(name), "--jobs", "1", .. how]);
        string[] baseline = ["--baseline", folder.PathOf("before/results.json")];

        var recorded = Gate("before", "--snr 70 --fault noiseDbc=-30", "--record");
        var noisier = Gate("noisier", "--snr 28 --fault noiseDbc=-30 --seed 2", baseline);
        var worse = Gate("worse", "--snr 70 --fault noiseDbc=-24", baseline);

        recorded.ExitCode.Should().Be(0, recorded.ToString());
        noisier.ExitCode.Should().Be(0, noisier.ToString());
        worse.ExitCode.Should().Be(1, worse.ToString());
        worse.Output.Should().Contain("evmPercent");
    }

    [Test]
    [Category(Categories.Long)]
    public void The_gate_follows_a_device_to_another_recording_but_not_to_other_tones_or_limits()
    {
        using var folder = new TempFolder();
        string Carrying(char digit) => $"{Three.Replace("repetitions: 1", "repetitions: 4")}, "
            + $"payload: '{new string(digit, 14)}'";
        string first = Carrying('a'), other = $"{Carrying('5').Replace("rnti: 9", "rnti: 700")}, frame: 1, slot: 6";
        (int ExitCode, string? Outcome) Gate(string name, string signal, int noiseDbc, string keys) =>
            GateOn(folder, name, Write(folder, name, signal, Invariant($"--filter --snr 70 --fault noiseDbc={noiseDbc}"), keys));
        const string Evm = "limits: {evmPercent: 17.5}", Keys = $"{FullPower}, {Evm}";

        Gate("before", first, -24, Keys).ExitCode.Should().Be(0);

        Gate("same", other, -24, $"outputPowerDbm: 22.9, {Evm}").Should().Be((0, "unchanged"));
        Gate("worse", other, -18, Keys).Should().Be((1, "regressed"));
        Gate("tones", other.Replace("firstTone: 0", "firstTone: 3"), -24, Keys).Should().Be((3, "notCompared"));
        Gate("limit", other, -24, Keys.Replace("17.5", "20")).Should().Be((3, "notCompared"));
        Gate("power", other, -24, $"outputPowerDbm: 10, {Evm}").Should().Be((3, "notCompared"));
    }

    [Test]
    public void The_gate_takes_other_bursts_on_the_same_tones()
    {
        using var folder = new TempFolder();
        string moved = Three.Replace("firstTone: 0", "firstTone: 6");
        string capture = new Captures.Air(640_000, 0.07).With(Three, 3000).With(Three, 16_000).With(moved, 30_000).Save(folder);
        string? Gate(string name, string bursts) => GateOn(folder, name, CaseOn(folder, capture, 3000, Three, $"bursts: [{bursts}]")).Outcome;

        Gate("before", "");

        Gate("more", "{startSample: 16000}").Should().Be("unchanged");
        Gate("moved", "{startSample: 30000, signal: {firstTone: 6}}").Should().Be("notCompared");
    }

    [Test]
    public void The_gate_does_not_blame_a_device_for_the_recorder_s_clipping()
    {
        using var folder = new TempFolder();
        var air = new Captures.Air(640_000, 0.03).With(Twelve, 3000, 40);
        float rail = 0.4f * air.Samples.Max(sample => sample.I);
        string Case(Captures.Air recorded) => CaseOn(folder, recorded.Save(folder), 3000, Twelve, FullPower);

        GateOn(folder, "before", Case(air)).ExitCode.Should().Be(0);
        var clipped = air.Changed(sample => new(Math.Clamp(sample.I, -rail, rail), Math.Clamp(sample.Q, -rail, rail)));

        GateOn(folder, "clipped", Case(clipped)).Should().Be((3, "notCompared"));
    }

    [Test]
    public void The_gate_does_not_blame_a_device_for_noise_where_its_carrier_is_unsettled()
    {
        using var folder = new TempFolder();
        string? Gate(string name, int snrDb) => GateOn(
            folder, name, CaseOn(folder, new Captures.Air(640_000, 0.03).With(Twelve, 3000, snrDb).Save(folder), 3000, Twelve,
            "carrierOffsetIs: unsettled")).Outcome;

        Gate("before", 40);

        Gate("noisier", 18).Should().Be("unchanged");
    }

    private static string CaseOn(TempFolder folder, string capture, int start, string signal, string keys) => folder.Write(
        "a.yaml",
        Invariant($"cases: [{{id: a, kind: device-transmitter, limits: {{evmPercent: 17.5}}, capture: {{path: '{capture}', startSample: {start}}}, ")
        + $"signal: {{{signal}}}, {keys}}}]");

    // The run named "before" is the baseline of the others.
    private static (int ExitCode, string? Outcome) GateOn(TempFolder folder, string name, string cases)
    {
        string[] how = name == "before" ? ["--record"] : ["--baseline", folder.PathOf("before/results.json")];
        var outcome = Nbiot.Run(["gate", cases, "--out", folder.PathOf(name), "--jobs", "1", .. how]);
        TestContext.Out.WriteLine(outcome.ToString());
        var row = Nbiot.Results(folder.PathOf(name)).GetProperty("cases")[0];
        return (outcome.ExitCode, name == "before" ? null : row.GetProperty("baseline").GetProperty("outcome").GetString());
    }

    private static string Write(TempFolder folder, string name, string signal, string options, string keys)
    {
        string capture = folder.PathOf($"{name}.sigmf-meta");
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var outcome = Nbiot.Run(["generate", folder.Write("signal.yaml", $"{{{signal}}}"), "--out", capture, .. words]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        string Option(string option, string usual) => words.SkipWhile(word => word != option).ElementAtOrDefault(1) ?? usual;
        string place = Invariant($"startSample: {Numbers.Parse(Option("--sample-rate", "1920000")) * 0.005}, ")
            + $"carrierOffsetHz: {Option("--carrier-offset-hz", "0")}";
        return folder.Write(
            $"{name}.yaml",
            $"cases: [{{id: device, kind: device-transmitter, capture: {{path: '{capture}', {place}}}, signal: {{{signal}}}, {keys}}}]");
    }

    private static RunResults Run(string cases) =>
        FakeRuns.Of(new CaseSelection(Product.Catalog, [cases]), (_, _) => Assert.Fail("The receiver has no part in it.")).Execute();

    private static RunResults Run(string signal, string options, string keys)
    {
        using var folder = new TempFolder();
        return Run(Write(folder, "a", signal, options, keys));
    }
}
