using System.Text.Json;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Tests.Runs;

/// <summary>What `replay --stages` writes, as NumPy and Octave read it.</summary>
internal sealed class StageFileTests
{
    private const string Data = "36.104/npusch1/a16-5-r2-etu1";

    // What remains is the leakage between tones that a frequency offset or an echo beyond the prefix causes, and a fade within a symbol.
    [TestCase(Data, "reference", -25, "propagation.frequencyOffsetHz=200")]
    [TestCase(Data, "reference:sampleType=sc16,carrierOffsetHz=270000,stream=true", -45, "propagation.profile=epa", "propagation.delayUs=3")]
    [TestCase("36.104/nprach/fdd-f0-r8-epa1", "reference:leadInMs=2", -45, "propagation.frequencyOffsetHz=10", "impairments.gainDb=-7")]
    [TestCase(
        "36.104/npusch2/15khz-r16-epa5", "reference", -35, "propagation.phaseNoiseHz=2", "impairments.antennaImbalanceDb=6",
        "impairments.clockErrorPpm=50")]
    [TestCase("36.108/npusch2/15khz-1rx-tdla100", "reference", -30)]
    [TestCase("robustness/npdsch/any-cell-in-band-two-crs-ports", "reference:leadInMs=1", -45)]
    public void The_true_channel_times_what_was_sent_is_what_a_transform_of_the_noiseless_samples_gives(
        string row, string receiver, double errorDb, params string[] keys)
    {
        string python = Needs.Python("numpy");
        using var folder = new TempFolder();
        string[] options = [.. keys.SelectMany(key => new[] { "--set", key }), "--receiver", receiver, "--sample-rate", "960000"];

        Nbiot.Run(["replay", row, "--trial", "3", "--stages", folder.Root, .. options]).Error.Should().StartWith("Stages of");

        string last = Directory.GetFiles(folder.Root, "*.npz").Order(StringComparer.Ordinal).Last();
        var outcome = Shell.Run(python, Repository.PathOf("src/NbIotConformance.Tests/Runs/check_stages.py"), last);
        outcome.ExitCode.Should().Be(0, outcome.Error);
        var found = JsonElement.Parse(outcome.Output);
        found.GetProperty("channelErrorDb").GetDouble().Should().BeLessThan(errorDb);
        found.GetProperty("noiseRatio").GetDouble().Should().BeApproximately(1, 0.05);
    }

    [Test]
    [Category(Categories.Long)]
    public void Octave_reads_the_bits_and_symbols_of_each_stage()
    {
        using var folder = new TempFolder();
        var replay = JsonElement.Parse(Nbiot.Run("replay", Data, "--trial", "0", "--stages", folder.Root).Output);
        const string Script = """
            load transmission-00.mat
            qpsk = complex(1 - 2 * scrambled(1:2:end), 1 - 2 * scrambled(2:2:end)) / sqrt(2);
            printf('%d', crc(1:136), size(channel)); printf(' %d', max(abs(qpsk - modulated)) < 1e-6, numel(rateMatched), fs);
            """;

        var outcome = Shell.RunIn(folder.Root, Needs.Program("octave"), "--no-gui", "--quiet", "--eval", Script);

        byte[] payload = Convert.FromHexString(replay.GetProperty("sent")[0].GetProperty("payload").GetString()!);
        outcome.Output.Should().Be($"{string.Concat(payload.Select(bits => $"{bits:b8}"))}28122 1 576 240000", outcome.Error);
    }

    [Test]
    public void The_stages_change_nothing_and_their_index_says_which_transmission_went_wrong()
    {
        using var folder = new TempFolder();
        string[] command = ["replay", Data, "--trial", "1", "--snr", "-11"];
        string stale = folder.Write("transmission-40.npz", ""), own = folder.Write("transmission-notes.npz", "");

        var outcome = Nbiot.Run([.. command, "--stages", folder.Root]);

        outcome.Output.Should().Be(Nbiot.Run(command).Output);
        var index = JsonElement.Parse(File.ReadAllText(folder.PathOf("transmissions.json"))).EnumerateArray().ToList();
        bool Flag(JsonElement entry, string name) => entry.GetProperty(name).GetBoolean();
        index.Select(entry => Flag(entry, "right")).Should().Contain([true, false])
            .And.Equal(index.Select(entry => Flag(entry.GetProperty("reply").GetProperty("blocks")[0], "crcOk")));
        index.Select(entry => Flag(entry, "newData")).Should().StartWith(true).And.Contain(false);
        (File.Exists(stale), File.Exists(own), Directory.GetFiles(folder.Root, "*.mat").Length).Should().Be((false, true, index.Count));
    }

    [Test]
    public void A_case_that_draws_no_trial_has_no_stages()
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("replay", "papr/rrc/1-tone-15khz-bpsk", "--trial", "0", "--stages", folder.Root);

        (outcome.ExitCode, outcome.Error.Contains("Leave out --stages", StringComparison.Ordinal)).Should().Be((2, true));
    }
}
