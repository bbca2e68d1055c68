using System.Text.RegularExpressions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Hosting.Starters;

namespace NbIotConformance.Tests.Examples;

/// <summary>Each starter is written by `new receiver`, and built and run by the lines that it comes with.</summary>
internal sealed partial class StarterTests
{
    [TestCase("c", "c")]
    [TestCase("c-stream", "c-stream")]
    [TestCase("Python", "python")]
    [TestCase("c#", "csharp")]
    [TestCase("matlab", "matlab")]
    [TestCase("python-npdsch", "python-npdsch")]
    public void New_receiver_writes_the_sources_of_the_repository_and_overwrites_nothing(string language, string example)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("new", "receiver", "--language", language, "--out", folder.Root);

        outcome.Output.Should().Contain("  nbiot ");
        foreach (string source in Directory.GetFiles(Repository.PathOf($"src/Examples/{example}")))
        {
            File.ReadAllText(folder.PathOf(Path.GetFileName(source))).Should().Be(File.ReadAllText(source));
        }

        folder.Write("README.md", "mine");
        Nbiot.Run("new", "receiver", "--language", language, "--out", folder.Root).ExitCode.Should().Be(2);
        File.ReadAllText(folder.PathOf("README.md")).Should().Be("mine");
    }

    [Test]
    public void An_unknown_language_is_bad_input() =>
        Nbiot.Run("new", "receiver", "--language", "rust", "--out", "unused").Error.Should().Contain("python, csharp, matlab or python-npdsch.");

    [Test]
    public void The_csharp_starter_answers_its_golden_inputs_and_declines_the_rest()
    {
        string[] command = ["golden", "check", "--receiver", $"dotnet:{typeof(Example.ExampleReceiver).Assembly.Location}"];

        Nbiot.Run(command).ExitCode.Should().Be(3);
        Nbiot.Run([.. command, "--allow-skips"])
            .Should().Match<Outcome>(outcome => outcome.ExitCode == 0 && PassedInput().Count(outcome.Output) == 3);
    }

    // A false-alarm limit of 0.1 % takes thousands of trials, so one row has its own limits, and the other seven their detection limit.
    [TestCase("c")]
    [TestCase("c-stream")]
    [TestCase("python")]
    [Category(Categories.Long)]
    public void A_starter_passes_the_fdd_rows(string language)
    {
        using var folder = new TempFolder();
        string python = language == "python" ? Needs.Python("numpy") : "", compiler = language == "python" ? "" : Needs.Program("cc");
        string rows = File.ReadAllText(Repository.PathOf("testcases/36.104/nprach-fdd.yaml")).Split("  - id: 36.104/nprach/fdd-f2")[0];
        folder.Write("rows.yaml", rows.Replace("falseAlarm: 0.001, ", "").Replace("id: 36.104/", "id: detection/"));
        string lines = string.Join('\n', new StarterReceiver(language).Commands)
            .Replace("'36.104/nprach/fdd-f0-*' '36.104/nprach/fdd-f1-*'", "rows.yaml 36.104/nprach/fdd-f0-r8-epa1").Replace("python3", python)
            .Replace("cc ", compiler + " ");

        Follow(folder, language, lines).Output.Should().Contain("PASS: 9 cases (9 pass)");
    }

    // In cell 411, eight repetitions give two frequency offsets the same energy, and only one of them the right delay.
    [Test]
    [Category(Categories.Long)]
    public void A_starter_times_short_preambles_and_declines_what_it_would_get_wrong(
        [Values("c", "c-stream", "python", "csharp", "matlab")] string language)
    {
        using var folder = new TempFolder();
        folder.Write("rows.yaml", """
            kind: nprach-detection
            defaults:
              snrDb: 15
              signal: {channel: nprach, format: "0", repetitions: 4, cellId: 0}
              propagation: {frequencyOffsetHz: [-200, 200]}
              limits: {detection: 0.8, falseAlarm: 0.2}
            cases:
              - {id: lab/taken-1, signal: {repetitions: 1}}
              - {id: lab/taken-2, signal: {repetitions: 2}}
              - {id: lab/taken-4, signal: {format: "1", cellId: 145, subcarriers: 24, subcarrierOffset: 12, segmentRepetitions: 4}}
              - {id: lab/taken-8, signal: {repetitions: 8, cellId: 411}}
              - {id: lab/segments, signal: {segmentRepetitions: 2}}
              - {id: lab/gap, signal: {repetitions: 128}}
              - {id: lab/format2, signal: {format: "2"}}
              - {id: lab/tdd, signal: {duplex: tdd}}
            """);
        string lines = language == "matlab"
            ? $"nbiot export rows.yaml --trials 50 --out vectors\n'{Needs.Program("octave-cli")}' --eval \"answer_export('vectors', 'answers')\"\n"
                + "nbiot score vectors answers --allow-skips"
            : $"nbiot run rows.yaml --receiver \"{Build(language, folder)}\" --allow-skips";

        string output = Follow(folder, language, lines).Output;
        output.Should().Contain("PASS: 8 cases (4 pass, 4 skipped)");
        PassedTakenRow().Count(output).Should().Be(4, output);
    }

    // The MATLAB starter answers files, so no bring-up can drive it.
    [Test]
    [Category(Categories.Long)]
    public void A_bring_up_finds_nothing_wrong_with_a_starter([Values("c", "c-stream", "python", "csharp")] string language)
    {
        using var folder = new TempFolder();
        string output = Follow(folder, language, $"nbiot bringup --receiver \"{Build(language, folder)}\"").Output;
        output.Should().NotContain("FAIL").And.MatchRegex("repetitions +PASS .*; 4; 2; 1");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_bring_up_finds_nothing_wrong_with_the_starter_for_a_device()
    {
        using var folder = new TempFolder();
        string output = Follow(folder, "python-npdsch", $"nbiot bringup --receiver \"{Build("python", folder)}\"").Output;
        output.Should().NotContain("FAIL").And.MatchRegex("npdsch +harqTransmissions +PASS");
    }

    [Test]
    [Category(Categories.Long)]
    public void The_verilog_example_passes_its_rows_and_declines_the_rest()
    {
        Array.ForEach(["verilator", "make", "g++"], program => Needs.Program(program));
        using var folder = new TempFolder();
        foreach (string source in Directory.GetFiles(Repository.PathOf("src/Examples/verilog")))
        {
            File.Copy(source, folder.PathOf(Path.GetFileName(source)));
        }

        string lines = File.ReadAllText(folder.PathOf("README.md")).Split("```sh\n")[1].Split("\n```")[0];

        RunIn(folder, lines + " 36.104/npusch2/15khz-r16-epa5 36.104/npusch2/3.75khz-r1-epa5 --allow-skips")
            .Output.Should().Contain("PASS: 4 cases (2 pass, 2 skipped)");
        RunIn(folder, "nbiot bringup --receiver exec:obj_dir/receiver").Output.Should().NotContain("FAIL").And.MatchRegex("cellId +PASS");
    }

    [Test]
    [Category(Categories.Long)]
    public void The_matlab_starter_answers_an_export_in_octave()
    {
        Needs.Program("octave-cli");
        using var folder = new TempFolder();
        folder.Write("rows.yaml", """
            kind: nprach-detection
            defaults: {snrDb: 0, propagation: {frequencyOffsetHz: -200}, limits: {detection: 0.8, falseAlarm: 0.2}}
            cases: [{id: lab/wide, signal: {channel: nprach, format: "1", repetitions: 8, cellId: 145, subcarriers: 24, subcarrierOffset: 12}}]
            """);
        string lines = string.Join('\n', new StarterReceiver("matlab").Commands)
            .Replace("36.104/nprach/fdd-f0-r8-awgn", "rows.yaml 36.104/npusch1/a16-5-r2-etu1 --trials 50") + " --allow-skips";

        Follow(folder, "matlab", lines).Output.Should().Contain("PASS: 2 cases (1 pass, 1 skipped)");
    }

    // Returns the starter as --receiver names it, from within the folder.
    private static string Build(string language, TempFolder folder)
    {
        if (language is "c" or "c-stream")
        {
            string source = Repository.PathOf($"src/Examples/{language}/receiver.c"), headers = Repository.PathOf("src/Examples/c");
            Shell.RunIn(folder.Root, Needs.Program("cc"), "-std=c11", "-O2", "-I", headers, "-o", "receiver", source, "-lm").ExitCode.Should().Be(0);
            return "exec:./receiver";
        }

        return language == "python" ? $"exec:'{Needs.Python("numpy")}' receiver.py" : $"dotnet:{typeof(Example.ExampleReceiver).Assembly.Location}";
    }

    private static Outcome Follow(TempFolder folder, string language, string lines)
    {
        Nbiot.Run("new", "receiver", "--language", language, "--out", folder.Root);
        return RunIn(folder, lines);
    }

    private static Outcome RunIn(TempFolder folder, string lines)
    {
        var outcome = Shell.RunIn(folder.Root, Needs.Program("sh"), "-ec", $"nbiot() {{ dotnet '{Nbiot.Assembly}' \"$@\"; }}\n{lines}");
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        return outcome;
    }

    [GeneratedRegex(@"receiver +\S+ +PASS")]
    private static partial Regex PassedInput();

    [GeneratedRegex(@"lab/taken-\d +PASS")]
    private static partial Regex PassedTakenRow();
}
