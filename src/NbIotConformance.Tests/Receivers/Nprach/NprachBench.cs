using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Receivers.Nprach;

/// <summary>Builds occasions from noise and preambles, and hands them to a built-in receiver.</summary>
internal sealed class NprachBench
{
    public const double ToleranceUs = 3.646;

    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel channel = new();
    private readonly Burst burst = new();
    private readonly ReceiverReply reply = new();

    public NprachBench(string receiver, NprachConfig config, int antennas = 2, int sampleRateHz = SampleRates.LowestHz)
    {
        (Layout, Antennas, SampleRateHz) = (new NprachLayout(config), antennas, sampleRateHz);
        Receiver = BuiltInReceivers.Create(receiver, sampleRateHz);
        Samples = new Iq[antennas * BasicTime.SamplesBefore(Layout.DurationTs + ReceiveWindow.TailTs(Layout.Format), sampleRateHz)];
    }

    public IReceiver Receiver { get; init; }

    public NprachLayout Layout { get; }

    public int Antennas { get; }

    public int SampleRateHz { get; }

    public Iq[] Samples { get; }

    public RandomStream Random { get; } = new(1);

    public DelayProfile Profile { get; init; } = DelayProfile.Awgn;

    public double DopplerHz { get; init; } = 1;

    public double LongestDelayUs => Math.Min(Layout.Format.PrefixUs, Layout.Format.SymbolUs - (2 * ToleranceUs));

    /// <summary>A resource from a name such as "fdd-0" or "tdd-1a", with the fewest subcarriers.</summary>
    public static NprachConfig Resource(string name, int repetitions) => new()
    {
        Duplex = Enum.Parse<Duplex>(name[..3], ignoreCase: true),
        Format = Enum.Parse<NprachFormat>("Format" + name[4..], ignoreCase: true),
        Repetitions = repetitions,
        Subcarriers = name == "fdd-2" ? 36 : 12,
        UlDlConfiguration = name == "tdd-2" ? 3 : 1,
    };

    public void Silence() => Array.Clear(Samples);

    public void Noise() => GaussianNoise.Fill(Samples, SnrScale.NoisePower, Random);

    /// <summary>Adds a preamble, and returns the delay that a detector should report.</summary>
    public double Add(int preamble, double snrDb, double offsetHz = 0, double? delayUs = null)
    {
        double delay = delayUs ?? Random.NextDouble(0, LongestDelayUs);
        Layout.Transmit(preamble, burst);
        Add(burst, snrDb, offsetHz, delay);
        return delay + Profile.StrongestTapUs;
    }

    public void Add(Burst signal, double snrDb, double offsetHz, double delayUs)
    {
        channel.Draw(Profile, DopplerHz, Antennas, Random);
        double amplitude = SnrScale.Amplitude(snrDb, signal.OccupiedHz, SampleRateHz);
        var arrival = new Arrival(channel) { Amplitude = amplitude, DelayUs = delayUs, FrequencyOffsetHz = offsetHz };
        synthesizer.Add(signal, arrival, SampleRateHz, Samples);
    }

    public ReadOnlySpan<Detection> Receive()
    {
        reply.Clear();
        Receiver.Receive(new ReceiverRequest(Layout.Config, SampleRateHz, Antennas, Samples), reply);
        return reply.Detections;
    }

    /// <summary>The timing error of a preamble in the last reply, or infinity if it was not found.</summary>
    public double ErrorUs(int preamble, double delayUs)
    {
        foreach (var detection in reply.Detections)
        {
            if (detection.Preamble == preamble)
            {
                return detection.ToaUs - delayUs;
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>Sends one random preamble in noise in each trial.</summary>
    public (double[] ErrorsUs, int Misses, int Extras) Run(int trials, double snrDb, double offsetHz = 0)
    {
        double[] errors = new double[trials];
        int extras = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            Noise();
            int preamble = Random.Next(Layout.Config.Subcarriers);
            double delayUs = Add(preamble, snrDb, offsetHz);
            int count = Receive().Length;
            errors[trial] = ErrorUs(preamble, delayUs);
            extras += count - (double.IsFinite(errors[trial]) ? 1 : 0);
        }

        return (errors, errors.Count(error => Math.Abs(error) > ToleranceUs), extras);
    }

    /// <summary>The number of noise-only trials with any detection.</summary>
    public int FalseAlarms(int trials) => Enumerable.Range(0, trials).Count(_ =>
    {
        Noise();
        return !Receive().IsEmpty;
    });
}
