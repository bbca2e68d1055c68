using System.Text;
using CsCheck;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;

namespace NbIotConformance.Tests.Cases;

internal sealed class CaseFileTests
{
    private const string Valid = """
        kind: nprach-detection   # 3.646 µs
        source: a test
        defaults:
          signal: {channel: nprach, duplex: tdd, cellId: 0}
          limits: {detection: 0.99}
        cases:
          - id: t/first
            signal: {format: 0-a, repetitions: 8}
            propagation: {profile: epa, dopplerHz: 1}
            snrDb: -2.1
          - id: t/second
            kind: npusch-throughput
            signal: {channel: npusch1, duplex: fdd, frc: A16-3, repetitions: 2, rnti: 0x1234, firstTone: 3}
            limits: ~
            snrDb: 3
        """;

    private static readonly (string Name, byte[] Bytes)[] SavedForms =
    [
        ("UTF-8 with a mark", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Valid)]),
        ("UTF-16 and CRLF", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Valid.ReplaceLineEndings("\r\n"))]),
        ("UTF-16 big-endian without a mark", Encoding.BigEndianUnicode.GetBytes(Valid)),
        ("a code page in a comment", Encoding.Latin1.GetBytes(Valid)),
        ("other letter case",
            Encoding.UTF8.GetBytes(Valid.Replace("epa", "EPA").Replace("0-a", "0-A").Replace("A16", "a16").Replace("nprach", "NPRACH"))),
        ("typeset dashes and spaces", Encoding.UTF8.GetBytes(Valid.Replace(": -2.1", ":\u00A0\u22122.1").Replace("A16-3", "A16\u20113"))),
        ("an anchor and a merge",
            Encoding.UTF8.GetBytes(Valid.Replace("{profile: epa, dopplerHz: 1}", "{<<: &epa {profile: epa, dopplerHz: 9}, dopplerHz: 1.0}"))),
        ("keys of other channels at their defaults", Encoding.UTF8.GetBytes(Valid.Replace("format: 0-a", "format: 0-a, cyclicShift: 0, rv: 0"))),
    ];

    [TestCase("snrDb: -2.1", "snrDB: -2.1", "line 10: unknown key 'snrDB'. Did you mean 'snrDb'?*")]
    [TestCase("repetitions: 8", "repetitons: 8", "line 8: unknown key 'signal.repetitons'. Did you mean 'repetitions'?*")]
    [TestCase("repetitions: 8", "repetitions: 7", "line 8: signal.repetitions is '7'. Use 1, 2, 4, 8, 16, 32, 64 or 128.")]
    [TestCase("repetitions: 8", "repetitions: 8.5", "line 8: signal.repetitions is '8.5'. Use a whole number.")]
    [TestCase("cellId: 0", "cellId: 504", "line 4: signal.cellId is '504'. Use 0 to 503.")]
    [TestCase("duplex: tdd", "duplex: fdd", "line 8: signal.format is '0-a'. Use 0, 1 or 2 in FDD*")]
    [TestCase("format: 0-a", "format: 1-a, ulDlConfiguration: 2", "line 8: signal.ulDlConfiguration is '2'. Use 1 or 4*")]
    [TestCase("format: 0-a", "format: 0-a, subcarriers: 48, subcarrierOffset: 2", "line 8: signal.subcarrierOffset is '2'. Use 0 with*48*")]
    [TestCase("format: 0-a", "format: 0-a, preamble: 12", "line 8: signal.preamble is '12'. Use a whole number from 0 to 11.")]
    [TestCase("profile: epa", "profile: eppa", "line 9: propagation.profile is 'eppa'. Did you mean 'epa'? Use awgn, epa*")]
    [TestCase("profile: epa", "profile: awgn", "line 9: propagation.dopplerHz is '1'. Use 0 with awgn*")]
    [TestCase(", dopplerHz: 1", "", "line 9: propagation.dopplerHz is missing.*")]
    [TestCase("dopplerHz: 1", "dopplerHz: 1, delayUs: 300", "line 9: propagation.delayUs is '300'. Use a number from -258 to 258*")]
    [TestCase("dopplerHz: 1", "dopplerHz: 1,5", "line 9: ',5' looks like a decimal comma.*")]
    [TestCase("snrDb: -2.1", "snrDb: -2,1", "line 10: snrDb is '-2,1'. Write a decimal point, not a comma*")]
    [TestCase("snrDb: -2.1", "snrDb: .nan", "line 10: snrDb is '.nan'.*")]
    [TestCase("snrDb: -2.1", "snrDb: 1\n    snrDb: 2", "line 11: the key 'snrDb' is already on line 10.*")]
    [TestCase("detection: 0.99", "detection: 99", "line 5: limits.detection is '99'. Use a number from 0.000001 to 0.999999.")]
    [TestCase("detection: 0.99", "detection: , falseAlarm: 0.1", "line 5: limits.detection is empty.*")]
    [TestCase("    snrDb: -2.1", "\tsnrDb: -2.1", "line 10: this is not valid YAML*tab*")]
    [TestCase("t/second", "t/first", "line 11: duplicate id 't/first'*line 7*")]
    [TestCase("kind: nprach-detection", "kind: nprach-detect", "line 1: kind is 'nprach-detect'. Did you mean 'nprach-detection'?*")]
    [TestCase("kind: npusch-throughput", "kind: npusch-ack", "line 13: signal.channel is 'npusch1'. Use npusch2*")]
    [TestCase("frc: A16-3", "frc: A16-3, tbs: 56", "line 13: signal.tbs is '56'. Use 40, which A16-3 fixes*")]
    [TestCase("firstTone: 3", "firstTone: 4", "line 13: signal.firstTone is '4'. Use 0, 3, 6 or 9*")]
    [TestCase("firstTone: 3", "firstTone: 3, payload: '0102'", "line 13: signal.payload is '0102'. Use 10 hexadecimal digits.")]
    [TestCase("snrDb: 3", "level: {signalDbm: -120}\n    snrDb: 3", "line 16: snrDb is '3'. Use either snrDb or level*")]
    [TestCase("snrDb: 3", "snrDb: 3\n    impairments: {otherUsers: [{count: 1}]}", "line 16: impairments.otherUsers*Use interferers*")]
    [TestCase("snrDb: 3", "snrDb: [3", "line 1?: this is not valid YAML*")]
    [TestCase("snrDb: 3", "snrDb: 3\n---\na: 1", "line 17: a second document*")]
    public void A_mistake_is_named_with_its_file_line_value_and_remedy(string right, string wrong, string message) =>
        FluentActions.Invoking(() => FakeRuns.Cases(Valid.Replace(right, wrong))).Should().Throw<InputException>()
            .WithMessage("*cases.yaml, " + message);

    [Test]
    public void A_file_as_people_save_it_reads_as_the_clean_one()
    {
        foreach (var (name, bytes) in SavedForms)
        {
            Definitions(bytes).Should().Equal(Definitions(Encoding.UTF8.GetBytes(Valid)), name);
        }
    }

    [Test]
    public void The_example_in_the_docs_takes_defaults_away_with_null()
    {
        string example = File.ReadAllText(Repository.PathOf("docs/reference/cases.md")).Split("```yaml\n")[1].Split("```")[0];
        FakeRuns.Cases(example).Cases.Select(row => row.Plan.Series[0].Name).Should().Equal("detection", "throughput");
    }

    [Test]
    public void Text_that_is_not_UTF_8_is_refused_where_it_would_be_kept() =>
        FluentActions.Invoking(() => Definitions(Encoding.Latin1.GetBytes(Valid.Replace("a test", "Prüfstand"))))
            .Should().Throw<InputException>().WithMessage("*line 2*UTF-8*");

    [Test]
    public void Input_past_a_limit_is_refused()
    {
        string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
            + string.Concat(Enumerable.Range(1, 12).Select(i => $"a{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 9))}]\n"));
        string chain = "a0: &a0 {k: x}\n" + string.Concat(Enumerable.Range(1, 500).Select(i => $"a{i}: &a{i} {{k: *a{i - 1}}}\n"));
        (string Text, string Message)[] inputs =
        [
            (bomb, "*aliases*limit*"),
            (chain, "*nested deeper*"),
            ("cases: " + new string('[', 100_000), "*nested deeper*"),
            ("a: &a [*a]", "*alias*no anchor*"),
            (new string('#', InputLimits.TextFileBytes + 1), "*larger than the limit*"),
            ("", "*empty*"),
            ("channel: nprach", "*signal file*"),
        ];
        foreach (var (text, message) in inputs)
        {
            FluentActions.Invoking(() => FakeRuns.Cases(text)).Should().Throw<InputException>().WithMessage(message);
        }
    }

    [Test]
    public void Any_damage_to_a_file_gives_cases_or_a_message()
    {
        byte[] clean = Encoding.UTF8.GetBytes(Valid);
        var edit = Gen.Select(Gen.Int[0, clean.Length - 1], Gen.OneOf(Gen.Byte, Gen.Char["[]{}:,-&*!|>'\"\n\t ?%019"].Select(mark => (byte)mark)));
        var random = new PCG(stream: 1, seed: 1);
        int refused = 0;
        for (int i = 0; i < 3000; i++)
        {
            byte[] damaged = [.. clean];
            Array.ForEach(edit.Array[1, 3].Generate(random, null, out _), change => damaged[change.Item1] = change.Item2);
            try
            {
                Definitions(damaged).Should().NotBeEmpty();
            }
            catch (InputException)
            {
                refused++;
            }
        }

        refused.Should().BeInRange(2000, 2999);
    }

    [Test]
    public void Selectors_take_suites_patterns_prefixes_and_folders_each_case_once()
    {
        new CaseSelection(Product.Catalog, []).Cases.Should().HaveCount(51);
        new CaseSelection(Product.Catalog, ["36.104/npusch*", "36.104/npusch2", "36.1??/*/fdd-f0-r8-awgn"]).Cases.Should().HaveCount(25);
        var copies = new CaseSelection(Product.Catalog, [Repository.PathOf("testcases/36.141")]).Cases;
        copies.Should().HaveCount(51).And.OnlyContain(row => !row.IsBuiltIn && row.IsStandardRow());
    }

    [Test]
    public void A_users_edit_of_a_row_is_no_longer_the_standards()
    {
        string edited = File.ReadAllText(Repository.PathOf("testcases/36.104/nprach-fdd.yaml")).Replace("snrDb: 9.0", "snrDb: 9.5");
        FakeRuns.Cases(edited).Cases.Where(row => !row.IsStandardRow()).Select(row => row.Id).Should()
            .Equal("36.104/nprach/fdd-f2-r8-epa1");
    }

    private static List<string> Definitions(byte[] bytes) =>
        [.. CaseFile.Read(Product.Catalog, TextFile.Read("cases.yaml", new MemoryStream(bytes)), new())
            .Select(testCase => testCase.Definition.GetRawText())];
}
