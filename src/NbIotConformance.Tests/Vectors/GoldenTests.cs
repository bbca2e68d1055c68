using System.Runtime.InteropServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Npusch;
using NbIotConformance.Vectors.Golden;

namespace NbIotConformance.Tests.Vectors;

internal sealed class GoldenTests
{
    private static readonly GoldenSet Embedded = new(folder: null);

    [Test]
    [Category(Categories.Simd)]
    public void The_transmitter_and_the_reference_receiver_match_the_repository()
    {
        var outcome = Nbiot.Run("golden", "check", "--golden", Repository.PathOf("golden"), "--receiver", "reference");

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().Contain($"PASS: {Embedded.Vectors.Count + Embedded.Inputs.Count} pass,");
    }

    [Test]
    public void The_set_covers_every_format_and_reference_channel_in_under_5_MB_and_the_downlink_in_1_5_more()
    {
        var files = Directory.GetFiles(Repository.PathOf("golden"), "*", SearchOption.AllDirectories);
        var isDownlink = files.ToLookup(path => path.Split(Path.DirectorySeparatorChar)[^2..].Any(name => name is ['n', 'p', 'd' or 'b', ..]));

        isDownlink[false].Sum(path => new FileInfo(path).Length).Should().BeLessThan(5_000_000);
        isDownlink[true].Sum(path => new FileInfo(path).Length).Should().BeLessThan(1_500_000);
        files.Should().HaveCount(Embedded.Hashes.Count + 1, "each but the manifest has a hash");
        Embedded.Vectors.Select(vector => vector.Signal.Config).OfType<NprachConfig>().Select(PreambleFormat.Of)
            .Should().BeEquivalentTo(PreambleFormat.All);
        Embedded.Vectors.Select(vector => vector.Name).Should().Contain(ReferenceChannel.All.Select(frc => $"npusch1-{frc.Name.ToLowerInvariant()}"));
    }

    [TestCase("npusch1-a16-6", "crc", "coded", "rate-matched", "interleaved", "scrambled", "grid", "samples")]
    [TestCase("npdsch-standalone", "crc", "coded", "rate-matched", "scrambled", "grid", "samples")]
    [TestCase("npusch2-15khz", "scrambled", "grid", "samples")]
    [TestCase("nprach-tdd-f0", "subcarriers", "samples")]
    public void One_flipped_bit_is_found_at_its_stage(string name, params string[] stageNames)
    {
        var vector = Embedded.Vectors.Single(known => known.Name == name);
        foreach (var (first, stageName) in stageNames.Index())
        {
            // A fault carries on through the later stages.
            var stages = Stage.AllOf(vector.Signal, vector.SampleRateHz);
            foreach (var stage in stages.Skip(first))
            {
                stage.Values[5] = stage.IsComplex ? -stage.Values[5] : new Iq((int)stage.Values[5].I ^ 1, 0);
            }

            new GoldenCheck(Embedded).Compare(vector, stages, Embedded.Tolerance)
                .Should().Match<Finding>(finding => finding.Verdict == Verdict.Fail
                && finding.Detail.StartsWith($"First difference at stage {stageName}: {stages[first].Unit} 5 is "));
        }
    }

    [Test]
    public void A_changed_file_fails_until_update_rewrites_it()
    {
        using var folder = new TempFolder();
        Nbiot.Run("golden", "copy", "--out", folder.Root).ExitCode.Should().Be(0);
        string path = folder.PathOf("npusch1-a16-3/coded.txt");
        byte[] bits = File.ReadAllBytes(path);
        bits[9] ^= 1;
        File.WriteAllBytes(path, bits);

        var outcome = Nbiot.Run("golden", "check", "--golden", folder.Root);
        outcome.ExitCode.Should().Be(1);
        outcome.Output.Should().Contain("stage coded: bit 9 is").And.Contain("does not have the hash");
        Nbiot.Run("golden", "copy", "--out", folder.Root).ExitCode.Should().Be(2);
        File.ReadAllBytes(path).Should().Equal(bits, "neither check nor copy rewrites a vector");

        Nbiot.Run("golden", "update", "--golden", folder.Root).Output.Should().Contain("npusch1-a16-3/coded.txt");
        Nbiot.Run("golden", "check", "--golden", folder.Root, "--receiver", "reference").ExitCode.Should().Be(0);
    }

    [Test]
    public void The_inputs_of_a_copy_run_as_cases()
    {
        using var folder = new TempFolder();
        Nbiot.Run("golden", "copy", "--out", folder.PathOf("copy"));
        Nbiot.Run("run", folder.PathOf("copy/inputs"), folder.PathOf("copy/downlink-inputs"), "--jobs", "1", "--out", folder.PathOf("run"))
            .Output.Should().Contain($"PASS: {Embedded.Inputs.Count} cases");
    }

    [Test]
    public void A_vendors_files_are_checked_at_any_level_and_in_any_layout()
    {
        using var folder = new TempFolder();
        string bits = File.ReadAllText(Repository.PathOf("golden/npusch1-a16-5/coded.txt"));
        var samples = MemoryMarshal.Cast<byte, Iq>(Embedded.Read("npusch1-a16-5/samples.cf32")).ToArray().Select(sample => sample * 3000).ToArray();
        Finding Check(Iq[] theirs)
        {
            File.WriteAllBytes(folder.PathOf("npusch1-a16-5/samples.cf32"), MemoryMarshal.AsBytes(theirs.AsSpan()));
            return new GoldenCheck(Embedded).Files(folder.Root, tolerance: null).Single();
        }

        Nbiot.Run("golden", "check", "--files", folder.Root).ExitCode.Should().Be(2, "no files is not a pass");
        folder.Write("npusch1-a16-5/coded.txt", "\uFEFF" + string.Join(",\r\n", bits.Where(char.IsAsciiDigit)));

        Check(samples).Should().Be(new Finding("npusch1-a16-5", Verdict.Pass, "coded, samples"));
        Check(samples[..^1]).Detail.Should().Contain($"it has {samples.Length - 1}, and should have {samples.Length}");
        Check([.. samples[..3000], .. samples[3000..].Select(sample => sample.Conjugate())]).Detail.Should().Contain("stage samples: sample 3000 is");
        Check([.. samples.Select(_ => new Iq(float.NaN, 0))]).Detail.Should().Contain("sample 0 is");
    }

    [Test]
    public void A_wrong_silent_declining_or_broken_receiver_is_told_apart()
    {
        var findings = new GoldenCheck(Embedded).Receiver(new ReceiverSource("faulty", () => new Faulty()), CancellationToken.None)
            .ToDictionary(finding => finding.Name);

        findings["nprach-fdd-f0"].Should().Match<Finding>(finding => finding.Verdict == Verdict.Fail && finding.Detail.Contains("\"toaUs\":24}"));
        findings["nprach-fdd-f0-noise"].Verdict.Should().Be(Verdict.Fail);
        findings["nprach-fdd-f1"].Verdict.Should().Be(Verdict.Fail);
        findings["npusch1-a16-5"].Verdict.Should().Be(Verdict.Skipped);
        findings["npusch2-15khz"].Verdict.Should().Be(Verdict.Error);
    }

    [Test]
    public void An_input_keeps_white_noise_and_its_answer_at_a_higher_rate()
    {
        Iq[] Samples(NoisyInput input) => input.Decode(Embedded.Read(input.DataFile)!, SampleRates.StandardHz);
        var noise = Samples(Embedded.Inputs.Single(input => input.Name == "npusch2-15khz-noise"));
        var burst = Embedded.Inputs.Single(input => input.Name == "npusch1-a16-7");
        var reply = new ReceiverReply();
        BuiltInReceivers.Create("reference", SampleRates.StandardHz)
            .Receive(new ReceiverRequest(burst.Signal.Config, SampleRates.StandardHz, 2, Samples(burst)), reply);

        noise.Average(sample => sample.Power).Should().BeApproximately(1, 0.03f);
        noise.Zip(noise.Skip(1)).Average(pair => (pair.First * pair.Second.Conjugate()).I).Should().BeApproximately(0, 0.03f);
        burst.Judge(reply, toleranceUs: 0).Should().BeNull();
    }

    private sealed class Faulty : IReceiver
    {
        public ReceiverInfo Info { get; } = new("faulty", "1", [UplinkChannel.Nprach, UplinkChannel.Npusch2], SampleRates.LowestHz);

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            if (((NprachConfig)request.Signal).Format == NprachFormat.Format0)
            {
                reply.AddDetection(preamble: 7, toaUs: 24);
            }
        }
    }
}
