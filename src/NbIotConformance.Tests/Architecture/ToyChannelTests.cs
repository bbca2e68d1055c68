using System.Text;
using System.Text.Json.Nodes;
using NbIotConformance.Bringup;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Tests.Vectors;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Tests.Architecture;

/// <summary>
/// A channel that the product has never heard of: a byte in Alamouti-coded BPSK on two antenna ports, with no HARQ and no place on the clock.
/// </summary>
internal sealed class ToyChannelTests
{
    private const int Tones = 2, SymbolTs = 2048, PilotSymbols = 2, Bits = 7;
    private const string Row = "id: toy/row, kind: toy-throughput, source: a test, antennas: 1, snrDb: 14, limits: {throughput: 0.9}, "
        + "signal: {channel: toy, repetitions: 1, cellId: 0}, propagation: {profile: flat, dopplerHz: 1}";

    private static readonly PhysicalChannel Toy = new("toy");
    private static readonly Catalog Catalog = new([new ToyKind()]);
    private static readonly ReceiverSource Source = new("toy", () => new ToyReceiver());

    static ToyChannelTests() => ChannelModule.Register(new ToyChannel());

    [Test]
    public void It_runs_and_gets_a_margin_that_the_stored_results_bear_out()
    {
        using var folder = new TempFolder();
        var results = (new RunOptions(Cases(), Source) { Margin = true }).Execute();
        ReportSet.Write(results, folder.Root);

        results.Verdict.Should().Be(Verdict.Pass);
        StoredResults.Read(Catalog, folder.Root).Cases[0].Margin!.Db.Should().BeInRange(4, 10);
        (new RunOptions(Cases("snrDb=0"), Source)).Execute().Verdict.Should().Be(Verdict.Fail);
    }

    [Test]
    public void Each_port_fades_on_its_own()
    {
        var source = Cases("impairments.noise=false").Cases[0].Plan.Series[0].Source!;
        double[] powers = [.. Enumerable.Range(0, 4000)
            .Select(number => (double)IqMath.Energy(new Trial().Draw(source, 1, number, 0).MakeRequest(240_000).AllSamples))];

        // The power of one Rayleigh path has a variance of its mean squared, and the sum of two independent ones half of that.
        double mean = powers.Average(), expected = 16 * (PilotSymbols + Bits + 1) * Math.Pow(SnrScale.Amplitude(0, Tones * 15_000, 240_000), 2);
        (mean / expected).Should().BeApproximately(1, 0.04);
        powers.Average(power => Math.Pow((power / mean) - 1, 2)).Should().BeApproximately(0.5, 0.06);
    }

    [Test]
    public void It_is_exported_and_scored_as_it_runs()
    {
        using var folder = new TempFolder();
        var blind = new BlindTrials(Cases(), new ExportSettings("test", Seed: 5, SampleRates.LowestHz) { Trials = 300 });
        new VendorFolder(blind, SampleType.Cf32, folder.PathOf("export"), folder.PathOf("key.json")).Write(jobs: 1, _ => { }, CancellationToken.None);
        string answers = folder.Write("answers.csv", Vendor.AsCsv(Vendor.Answer(folder.PathOf("export"), new ToyReceiver())));

        var again = ExportKey.Read(Catalog, TextFile.Read(folder.PathOf("key.json")));
        var scored = new Scoring(again, new VendorAnswers(again, TextFile.Read(answers)), jobs: 1, CancellationToken.None)
            .Results("toy", false, null);

        var live = (new RunOptions(Cases(), Source) { Seed = 5, Trials = 300 }).Execute();
        scored.Check("throughput").Value.Should().Be(live.Check("throughput").Value).And.BeInRange(0.93, 0.999);
    }

    [Test]
    public void It_travels_over_the_protocol()
    {
        var trial = new Trial().Draw(Cases().Cases[0].Plan.Series[0].Source!, seed: 1, number: 0, atSnrDb: 40);
        using MemoryStream sent = new(), answered = new();
        using var writer = new RequestWriter(sent, new Greeting(Protocol: 2, new ToyReceiver().Info));
        writer.Send(trial.MakeRequest(SampleRates.LowestHz));

        new ProtocolServer(new ReceiverConnection(new("fake", () => new ToyReceiver())), new MemoryStream(sent.ToArray()), answered).Serve();

        byte[][] lines = [.. Encoding.UTF8.GetString(answered.ToArray()).Split('\n').Select(Encoding.UTF8.GetBytes)];
        var reply = new ReceiverReply();
        ReplyParser.Parse(lines[1], Replies.FormOf(trial.Config), reply);
        Greeting.Parse(lines[0]).Info.Offers(trial.Config).Should().BeTrue();
        trial.Truth.IsIn(reply, block: 0).Should().BeTrue();
    }

    [Test]
    public void What_it_lacks_is_refused_in_plain_words()
    {
        static void Refused(Action action, string message) => action.Should().Throw<InputException>().WithMessage(message);
        static string? Reason(ReceiverSource source) => new RunOptions(Cases(), source).Execute().Cases[0].Reason;
        using var capture = Capture.Of("air", Waveform.Of(new Iq[1000], 1, SampleRates.LowestHz));

        Refused(() => Cases("signal.payload=ff"), "*7 bits in each block*");
        Refused(() => Cases("harqTransmissions=4"), "*1 with the toy channel, which has no HARQ*");
        Refused(() => Cases("impairments.otherUsers=[{count: 1}]"), "*only preambles have users on one resource*");
        Refused(() =>
            PlayableCases.Trials(Cases(), ExportSettings.Secret(SampleRates.LowestHz)), "*cannot be played: the toy channel has no occasions*");
        Refused(() =>
            _ = new CaptureDecoding(capture, new(new ToyConfig()), startSample: 0, end: 1000), "*cannot be searched for or read in a capture*");
        Reason(new("stream", () => new ToyReceiver(new() { Stream = true }))).Should().Contain("cannot be sent on a stream");
        Reason(new("reference", () => BuiltInReceivers.Create())).Should().Contain("does not offer toy");
        Cases().Cases[0].Plan.WhyNoBound.Should().NotBeNull();
        BringupRun.Execute(Catalog, Source, seed: 1).Steps[^1].Detail.Should().Be("The bring-up has no steps for this channel.");
    }

    private static CaseSelection Cases(params string[] overrides) =>
        CaseSelection.Of(TestCase.Read(Catalog, YamlReader.Read("toy.yaml", $"{{{Row}}}"), new())).With(overrides);

    private sealed record ToyConfig : SignalConfig
    {
        public override UplinkChannel Channel => (UplinkChannel)(-1);

        public override PhysicalChannel PhysicalChannel => Toy;
    }

    private sealed class ToyKind() : ThroughputKind(Toy)
    {
        public override string Name => "toy-throughput";

        protected override IEnumerable<Reading?> ReadingsOf(Scenario scenario, bool hasHarq) => [];
    }

    private sealed class ToyChannel : ChannelModule
    {
        private readonly BlockReply reply = new(_ => new(Count: 1, Bits));

        public override PhysicalChannel Channel => Toy;

        public override string Title => "the toy channel";

        public override ReplyForm Reply => reply;

        public override IReadOnlyList<string> Keys => ["channel", "repetitions", "cellId", "payload"];

        public override SignalSpec Read(SignalKeys keys) => reply.ReadTruth(keys.Fields, keys.WithCommonKeys(new ToyConfig()));

        public override SignalProblem? Check(SignalConfig config) => null;

        public override void Write(SignalConfig config, JsonObject json)
        {
        }

        public override string Describe(SignalConfig config) => Title;

        public override long DurationTs(SignalConfig config) => (PilotSymbols + Bits + 1) * SymbolTs;

        public override int TailTs(SignalConfig config) => SymbolTs;

        public override int OccupiedHz(SignalConfig config) => Tones * 15_000;

        public override (int StartHz, int WidthHz) Band(SignalConfig config) => (90_000, OccupiedHz(config));

        public override long StartTs(SignalConfig config) => 0;

        public override SignalConfig MovedTo(SignalConfig config, long startTs) => config;

        public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel) => [];

        public override int Ports(SignalConfig config) => 2;

        // Each pair of values a, b goes out as (a, b) and then (-b, a), on both tones. The pilots are the pair 1, 1.
        public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst)
        {
            burst.Reset(15_000, Tones, DurationTs(config), ports: 2);
            int bits = 0xC000 | (truth.Payload[0] << 6);
            for (int symbol = 0; symbol < PilotSymbols + Bits + 1; symbol++)
            {
                float Value(int place) => ((bits >> (15 - place)) & 1) - 0.5f;
                var amplitudes = burst.Add(new BurstSymbol(symbol * SymbolTs, PrefixTs: 0, SymbolTs, LowestTone: 0));
                amplitudes[..Tones].Fill(new Iq(symbol % 2 == 0 ? Value(symbol) : -Value(symbol), 0));
                amplitudes[Tones..].Fill(new Iq(Value(symbol ^ 1), 0));
            }
        }
    }

    private sealed class ToyReceiver(ReceiverFrontEnd? frontEnd = null) : IStreamReceiver
    {
        public ReceiverInfo Info { get; } = ReceiverInfo.Offering("toy", "1", [Toy], SampleRates.LowestHz) with { FrontEnd = frontEnd };

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            var samples = request.AllSamples.ToArray();
            Iq Symbol(int index) => Enumerable.Range(0, 16).Aggregate(
                default(Iq), (sum, n) => sum + (samples[(16 * index) + n] * (Iq.FromTurns(-0.5 * n / 16) + Iq.FromTurns(-1.5 * n / 16))));
            Iq first = (Symbol(0) - Symbol(1)).Conjugate(), second = (Symbol(0) + Symbol(1)).Conjugate();
            int bits = 0;
            for (int pair = PilotSymbols; pair < PilotSymbols + Bits; pair += 2)
            {
                float a = ((first * Symbol(pair)) + (second * Symbol(pair + 1))).I, b = ((second * Symbol(pair)) - (first * Symbol(pair + 1))).I;
                bits = (bits << 2) | (a > 0 ? 2 : 0) | (b > 0 ? 1 : 0);
            }

            reply.AddBlock(crcOk: true, [(byte)(bits & 0xFE)]);
        }

        public void Schedule(StreamGrant grant) => throw new InvalidOperationException("No grant is expected.");

        public void Receive(SampleBlock block, StreamResults results) => throw new InvalidOperationException("No block is expected.");
    }
}
