using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Support;

/// <summary>
/// A fake receiver whose error rates have closed forms: it correlates one antenna with the one short preamble that
/// <see cref="Yaml"/> sends, and compares the result with a threshold on noise of power 1.
/// </summary>
internal sealed class MatchedFilter(double falseAlarmRate, int sampleRateHz = SampleRates.LowestHz)
{
    // Four groups of 12,960 Ts, in symbols of 8,192 Ts.
    private const double Symbols = 4 * 12_960 / 8192.0;

    private readonly Iq[] preamble = Preamble(sampleRateHz);

    public double ToaUs { get; init; }

    /// <summary>One case for each id, in flat Rayleigh fading.</summary>
    public static string Yaml(double snrDb, string limits, params string[] ids) => FormattableString.Invariant($$"""
        kind: nprach-detection
        source: a test
        defaults:
          antennas: 1
          signal: {channel: nprach, duplex: tdd, format: "0", repetitions: 1, cellId: 0, preamble: 0}
          propagation: {profile: flat, dopplerHz: 0, delayUs: 0}
          snrDb: {{snrDb}}
          limits: {{{limits}}}
        cases: [{{string.Join(", ", ids.DefaultIfEmpty("test/one").Select(id => $"{{id: {id}}}"))}}]
        """);

    /// <summary>The correlation is exponential with mean 1 + symbols x SNR, so detection is falseAlarm^(1 / mean).</summary>
    public double SnrDbFor(double detectionRate) => 10 * Math.Log10(((Math.Log(falseAlarmRate) / Math.Log(detectionRate)) - 1) / Symbols);

    /// <summary>The inverse.</summary>
    public double DetectionAt(double snrDb) => Math.Pow(falseAlarmRate, 1 / (1 + (Symbols * Math.Pow(10, snrDb / 10))));

    public void Answer(ReceiverRequest request, ReceiverReply reply)
    {
        if (IqMath.Correlate(request.Antenna(0)[..preamble.Length], preamble).Power > -Math.Log(falseAlarmRate))
        {
            reply.AddDetection(0, ToaUs);
        }
    }

    private static Iq[] Preamble(int rateHz)
    {
        var burst = new Burst();
        new NprachLayout(new NprachConfig { Duplex = Duplex.Tdd }).Transmit(0, burst);
        var samples = Synthesizer.Render(burst, rateHz);
        IqMath.Scale(samples, (float)(1 / Math.Sqrt(IqMath.Energy(samples))));
        return samples;
    }
}
