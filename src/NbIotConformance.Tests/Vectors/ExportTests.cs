using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Export.Answers;
using ErrorRate = NbIotConformance.Engine.Statistics.ErrorRate;

namespace NbIotConformance.Tests.Vectors;

internal sealed class ExportTests : IDisposable
{
    private const int Trials = 24;
    private const long Seed = 4_611_686_018_427_387_905;

    // Limits that a few trials can show. Half of the first HARQ transmissions fail.
    private const string Cases = """
        defaults: {snrDb: 12}
        cases:
          - {id: lab/preamble, kind: nprach-detection, limits: {detection: 0.7, falseAlarm: 0.3},
             signal: {channel: nprach, format: "0", repetitions: 1, cellId: 3}}
          - {id: lab/data, kind: npusch-throughput, snrDb: -1, harqTransmissions: 3, fading: per-block, limits: {throughput: 0.1},
             signal: {frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}, propagation: {profile: flat, dopplerHz: 50}}
          - {id: lab/ack, kind: npusch-ack, limits: {missedAck: 0.3, nackToAck: 0.3, dtxToAck: 0.3},
             signal: {channel: npusch2, spacingKhz: 15, firstTone: 0, repetitions: 1, cellId: 0, rnti: 1}}
        """;

    private readonly TempFolder folder = new();
    private BlindTrials blind = null!;
    private List<JsonObject> answers = null!;
    private RunResults honest = null!;

    private string Vectors => folder.PathOf("vectors");

    [OneTimeSetUp]
    public void ExportOnce()
    {
        blind = new BlindTrials(
            new CaseSelection(Product.Catalog, [folder.Write("cases.yaml", Cases)]),
                new ExportSettings("bcdf", Seed, SampleRates.LowestHz) { Trials = Trials });
        new VendorFolder(blind, SampleType.Ci16, Vectors, ExportKey.DefaultPath(Vectors + "/")).Write(jobs: 2, _ => { }, CancellationToken.None);
        answers = Vendor.Answer(Vectors);
        honest = Score(Vendor.AsJsonLines(answers));
    }

    public void Dispose() => folder.Dispose();

    [TestCase("my vectors")]
    [TestCase("my vectors//")]
    public void The_key_lies_beside_the_folder_however_its_name_ends(string name) => ExportKey.DefaultPath(name).Should().Be("my vectors.key.json");

    [Test]
    public void Answers_score_as_the_attached_receiver_does()
    {
        var source = ReceiverSpecs.Open("reference", new HostingOptions(null, ReceiverSource.DefaultTimeout));
        var attached = ConformanceRun.Execute(new RunOptions(blind.Selection, source) { Seed = Seed, Trials = Trials, Jobs = 1 });

        Checks(honest).Should().Equal(Checks(attached));
        honest.ExitCode.Should().Be(0);
        honest.Cases[1].Checks[0].Value.Should().BeInRange(0.3, 0.9, "retransmissions must matter");
    }

    [Test]
    public void Score_finds_the_key_and_writes_the_reports()
    {
        var outcome = Nbiot.Run(
            "score", Vectors, folder.Write("all.jsonl", Vendor.AsJsonLines(answers.Skip(1))), "--name", "Acme", "--out", folder.PathOf("report"));

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Error.Should().Contain("Answers are missing in 1 trial, and count as the worst ones: bcdf000001.");
        Nbiot.Results(folder.PathOf("report")).GetProperty("receiver").GetProperty("name").GetString().Should().Be("Acme");
        ResultsFile.Read(folder.PathOf("report")).Settings.Seed.Should().Be(Seed);
    }

    [Test]
    public void Nothing_but_its_samples_tells_one_trial_of_a_configuration_from_another()
    {
        foreach (var alike in blind.Trials.GroupBy(trial => trial.Of.Source.Scenario.Signal.Config))
        {
            var data = alike.Select(trial => new FileInfo(Path.Combine(Vectors, "trials", trial.Id + ".sigmf-data"))).ToList();
            data.Select(file => (file.Length, file.LastWriteTimeUtc)).Distinct().Should().ContainSingle();
            data.Select(file => string.Concat(
                File.ReadLines(Path.ChangeExtension(file.FullName, ".sigmf-meta")).Where(line => !line.Contains("sha512", StringComparison.Ordinal))))
                .Distinct().Should().ContainSingle();
            data.Select(file => 10 * Math.Log10(
                2 * MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(file.FullName)).ToArray().Average(value => Math.Pow(value / 32768.0, 2))))
                .Should().OnlyContain(levelDbfs => Math.Abs(levelDbfs + 20) < 0.001);
        }

        // A random order changes between signal and noise at about 4 in 9 of 143 places.
        blind.Trials.Zip(blind.Trials.Skip(1)).Count(pair => pair.First.Of.Series.HasSnr != pair.Second.Of.Series.HasSnr).Should().BeInRange(45, 82);
        string text = string.Concat(
            Directory.EnumerateFiles(Vectors, "*", SearchOption.AllDirectories).Where(path => path.EndsWith("meta", StringComparison.Ordinal))
            .Append(Path.Combine(Vectors, "manifest.json")).Select(File.ReadAllText));
        text.Should().NotContainAny("lab/", Seed.ToString(CultureInfo.InvariantCulture), "seed", "snr", "preamble", "payload", "harqAck", "flat");
    }

    [Test]
    public void The_untouched_template_gets_every_trial_wrong()
    {
        var results = Score(File.ReadAllText(Path.Combine(Vectors, "answers-template.csv")));

        Checks(results).Should().HaveCount(6)
            .And.OnlyContain(check => check.FailedTrials == Trials && check.Value == (check.Bound == Bound.AtMost ? 1 : 0));
        results.Cases[0].Details.Diagnoses.Should().ContainSingle().Which.Should().Match("Answers are missing in 48 trials*bcdf* and 38 more.");
    }

    [Test]
    public void A_missing_block_has_every_bit_wrong_and_not_half()
    {
        string ber = folder.Write("ber.yaml", """
            kind: npusch-ber
            cases: [{id: ber, snrDb: 0, signal: {frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}}]
            """);
        var trials = new BlindTrials(new CaseSelection(Product.Catalog, [ber]), blind.Settings);
        var results = new Scoring(trials, new VendorAnswers(trials, AsFile("trial,payload")), jobs: 1, CancellationToken.None)
            .Results("", allowSkips: false, lab: null);

        Checks(results).Single().Value.Should().Be(1);
    }

    [Test]
    public void Leaving_answers_out_never_helps() => Gen.Bool.Array[answers.Count].Sample(
        kept => Checks(Score(Vendor.AsJsonLines(answers.Where((_, index) => kept[index] || index == 0)))).Zip(Checks(honest))
            .All(pair => pair.First.Bound == Bound.AtMost ? pair.First.Value >= pair.Second.Value : pair.First.Value <= pair.Second.Value),
        seed: "0000000000aa",
        iter: 4,
        threads: 1);

    [Test]
    public void A_harq_trial_is_scored_by_its_first_success()
    {
        var succeeded = new HashSet<string>();
        bool IsNeeded(JsonObject answer) =>
            !succeeded.Contains($"{answer["trial"]}") && ((bool?)answer["blocks"]?[0]!["crcOk"] != true || succeeded.Add($"{answer["trial"]}"));
        var needed = answers.Where(IsNeeded).ToList();
        var scoring = new Scoring(blind, new VendorAnswers(blind, AsFile(Vendor.AsJsonLines(needed))), jobs: 1, CancellationToken.None);

        needed.Count.Should().BeLessThan(answers.Count);
        scoring.Missing.Should().BeEmpty();
        Checks(scoring.Results("", allowSkips: false, lab: null)).Should().Equal(Checks(honest));
    }

    [Test]
    public void A_case_is_declined_as_a_whole_or_not_at_all()
    {
        var acks = answers.Where(answer => answer.ContainsKey("harqAck")).ToList();
        RunResults Declining(int count) => Score(Vendor.AsJsonLines(
            answers.Except(acks.Take(count)).Concat(
                acks.Take(count).Select(answer => new JsonObject { ["trial"] = $"{answer["trial"]}", ["unsupported"] = "later" }))));

        Declining(acks.Count).Should().Match<RunResults>(results => results.ExitCode == 3 && results.Cases[2].Reason == "later");
        Declining(1).Should().Match<RunResults>(results => results.ExitCode == 4 && results.Cases[2].Reason!.Contains($"{acks[0]["trial"]}"));
    }

    [Test]
    public void Answers_saved_by_a_spreadsheet_score_the_same()
    {
        string csv = Vendor.AsCsv(answers);
        string german = "Messung vom 3. März;;\r\n\r\n" + csv.Replace(',', ';').Replace('.', ',').Replace("true", "WAHR").Replace("false", "FALSCH")
            .ToUpperInvariant().Replace("\n", ";;\r\n") + ";;;;\r\n";
        string quoted = string.Join(
            '\r', csv.Replace("toaUs", "ToA (µs)").Split('\n').Select(line => $"\"{line.Replace(",", "\",\"").Replace('.', ',')}\""));
        (string, Encoding)[] forms =
            [(csv, Encoding.UTF8), (german, Encoding.Unicode), (quoted, Encoding.BigEndianUnicode), (csv.Replace(',', '\t'), Encoding.UTF8)];
        foreach (var (text, encoding) in forms)
        {
            var file = TextFile.Read("answers.csv", new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(text)]));
            Checks(new Scoring(blind, new VendorAnswers(blind, file), jobs: 1, CancellationToken.None).Results("", allowSkips: false, lab: null))
                .Should().Equal(Checks(honest));
        }
    }

    [TestCase("trial,preamble\nN,none\nxyz1,none\nN,none", "*unknown trials: 'xyz1' (line 3).*repeated trials: N (lines 2 and 4).*")]
    [TestCase("trial,preamble,toaUs,note\nN,0,33,1,", "*line 2: the row has more cells*decimal point*")]
    [TestCase("trial,preamble,toaUs,crcOk\nN,,,1", "*line 2: the row has 'crcOk' but no preamble*")]
    [TestCase("trial,preamble,toaUs\nN,-1,", "*preamble is '-1'*or none.")]
    [TestCase("trial,preamble,toaUs\nN,0 1,NaN 2", "*toaUs is 'NaN 2'*")]
    [TestCase("trial,transmission,crcOk\nD,4,false", "*transmission is '4'. Use 1 to 3*")]
    [TestCase("trial,crcOk,payload\nD,true,1.2E+33", "*payload is '1.2E+33'. Use 34 hexadecimal digits*")]
    [TestCase("trial,crcOk\nD,maybe", "*crcOk is 'maybe'*")]
    [TestCase("trial,crcOk,CRC OK", "*crcOk twice*")]
    [TestCase("trial,crcOk\nD,\"true", "*never closed*")]
    [TestCase("", "*no answers found*")]
    [TestCase("{\"detections\":[]}", "*line 1:*is not an answer*")]
    [TestCase("{\"trial\":\"N\",\"harqAck\":\"ack\"}", "*the answer to N has neither \"detections\"*")]
    public void A_faulty_answer_is_named(string text, string message)
    {
        // N stands for an NPRACH trial, and D for one with data.
        var trials = new[] { (Id: "N", Of: blind.Series[0]), (Id: "D", Of: blind.Series[2]) }.Select(trial => new BlindTrial(trial.Id, trial.Of, 0));
        FluentActions.Invoking(() => AnswerSheet.Read(AsFile(text), trials)).Should().Throw<InputException>().WithMessage(message);
    }

    [Test]
    public void A_key_that_does_not_fit_is_refused()
    {
        string key = File.ReadAllText(Vectors + ".key.json"), file = folder.Write("one.jsonl", Vendor.AsJsonLines(answers.Take(1)));
        void Refused(string keyText, string message) =>
            Nbiot.Run("score", Vectors, file, "--key", folder.Write("other.json", keyText), "--out", folder.PathOf("unused"))
            .Should().Match<Outcome>(outcome => outcome.ExitCode == 2 && outcome.Error.Contains(message));

        Refused(key.Replace("bcdf", "ghjk"), "is the key of export 'ghjk'");
        Refused(key.Replace("387905", "387906"), "does not give the trials that were exported");
        Refused(key.Replace(":0.7,", ":0.6,"), "the cases have changed");
        Nbiot.Run("score", folder.Root, file).Error.Should().Contain("there is no manifest.json");
    }

    [Test]
    public void An_export_states_its_size_has_a_fresh_secret_and_overwrites_nothing()
    {
        Outcome Export(string name, params string[] more) =>
            Nbiot.Run(["export", "36.104/npusch2/15khz-r1-epa5", "--trials", "4", "--out", folder.PathOf(name), .. more]);
        long SeedOf(string name) => long.Parse(
            JsonElement.Parse(File.ReadAllText(folder.PathOf(name + ".key.json"))).GetProperty("seed").GetString()!, CultureInfo.InvariantCulture);

        var first = Export("a", "--format", "cf32", "--sample-rate", "1920000");
        first.Output.Should().StartWith("The export holds 8 trials for 1 case, as cf32_le at 1920000 Hz: 0.5 MB.");
        first.Error.Should().Contain("too few");
        Directory.EnumerateFiles(folder.PathOf("a"), "*", SearchOption.AllDirectories).Sum(path => new FileInfo(path).Length)
            .Should().BeInRange(450_000, 550_000);
        Export("b").ExitCode.Should().Be(0);
        SeedOf("a").Should().NotBe(SeedOf("b"));

        Export("a").Error.Should().Contain("not an empty folder");
        Export("c", "--key", folder.PathOf("a.key.json")).Error.Should().Contain("exists already");
        Export("c", "--key", folder.PathOf("c/key.json")).Error.Should().Contain("inside the folder");
        Export("c", "--dry-run").ExitCode.Should().Be(0);
        Directory.Exists(folder.PathOf("c")).Should().BeFalse();
    }

    [Test]
    [Category(Categories.Long)]
    public void A_running_channel_scores_as_the_attached_receiver_does_from_a_folder_that_has_moved()
    {
        using var here = new TempFolder();
        string cases = here.Write("old/cases.yaml", """
            cases:
              - {id: lab/running, kind: npusch-throughput, snrDb: -4, harqTransmissions: 4, propagation: {profile: etu, dopplerHz: 1},
                 signal: {frc: A16-5, repetitions: 2, cellId: 0, rnti: 1}}
            """);
        var trials = new BlindTrials(new CaseSelection(Product.Catalog, [cases]), blind.Settings with { Trials = 40 });
        new VendorFolder(trials, SampleType.Cf32, here.PathOf("old/vectors"), here.PathOf("old/vectors.key.json")).Write(2, _ => { }, default);
        Directory.Move(here.PathOf("old"), here.PathOf("new"));
        string file = here.Write("answers.jsonl", Vendor.AsJsonLines(Vendor.Answer(here.PathOf("new/vectors"))));

        Nbiot.Run("score", here.PathOf("new/vectors"), file, "--out", here.PathOf("scored")).Error.Should().BeEmpty();
        var scored = StoredResults.Read(Product.Catalog, here.PathOf("scored"));
        Nbiot.Run("run", here.PathOf("new/cases.yaml"), "--trials", "40", "--seed", $"{scored.Settings.Seed}", "--out", here.PathOf("live"));

        // Scaling a recording changes its last bits, and with them a decision on the very edge now and then.
        Checks(scored).Single().Value.Should()
            .BeApproximately(Checks(StoredResults.Read(Product.Catalog, here.PathOf("live"))).Single().Value!.Value, 0.01);
        Checks(scored).Single().Value.Should().BeInRange(0.2, 0.99, "retransmissions must matter");
    }

    [Test]
    public void Each_exported_block_is_the_one_that_an_attached_receiver_gets_at_that_turn()
    {
        var row = new CaseSelection(Product.Catalog, ["36.104/npusch1/a16-5-r2-etu1"]).With(["antennas=1"]);
        var live = new List<Iq[]>();
        (FakeRuns.Of(row, (request, _) => live.Add(request.AllSamples.ToArray())) with { Seed = Seed, Trials = 1 }).Execute();
        var exported = new InterleavedTrial(blind.Settings);

        foreach (var part in new BlindTrials(row, blind.Settings with { Trials = 1 }).Trials.Where(trial => trial.Part is 0 or 4 or 8))
        {
            exported.Make(part.Of.Source, part.Number, part.Part);
            exported.Samples.ToArray().Should().Equal(live.Skip(part.Part).Take(4).SelectMany(samples => samples));
        }
    }

    [Test]
    public void An_interrupted_export_leaves_nothing()
    {
        using var interrupt = new CancellationTokenSource();
        var vendor = new VendorFolder(blind, SampleType.Ci16, folder.PathOf("cut"), folder.PathOf("cut.key"));

        vendor.Invoking(export => export.Write(jobs: 1, _ => interrupt.Cancel(), interrupt.Token)).Should().Throw<OperationCanceledException>();
        Directory.EnumerateFileSystemEntries(folder.PathOf("cut")).Should().BeEmpty();
        File.Exists(folder.PathOf("cut.key")).Should().BeFalse();
    }

    [Test]
    public void By_default_a_receiver_at_a_tenth_of_each_limit_has_enough_trials_to_pass()
    {
        var row = new CaseSelection(Product.Catalog, ["36.104/nprach/fdd-f0-r8-epa1"]);
        foreach (var series in new BlindTrials(row, ExportSettings.Secret(SampleRates.LowestHz)).Series)
        {
            double allowed = series.Series.HasSnr ? 0.01 : 0.001;
            bool Passes(int errors) =>
                new ErrorRate([.. Enumerable.Repeat((1L, 1L, 1L), errors), (0, 1, series.Count - errors)], 1).IsBelow(allowed, risk: 0.05);

            Enumerable.Range(0, 20).Where(Passes).Sum(errors => MathNet.Numerics.Distributions.Binomial.PMF(allowed / 10, series.Count, errors))
                .Should().BeGreaterThan(0.9);
        }
    }

    private static TextFile AsFile(string text) => TextFile.Read("answers", new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)));

    private static List<CheckResult> Checks(RunResults results) => [.. results.Cases.SelectMany(result => result.Checks)];

    private RunResults Score(string text) =>
        new Scoring(blind, new VendorAnswers(blind, AsFile(text)), jobs: 1, CancellationToken.None).Results("vendor", allowSkips: false, lab: null);
}
