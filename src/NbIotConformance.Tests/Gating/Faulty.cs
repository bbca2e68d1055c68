using System.Runtime.CompilerServices;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Gating;

/// <summary>A <see cref="MatchedFilter"/> with faults. Its own chance follows from the samples, unless it has a seed.</summary>
internal sealed record Faulty
{
    private readonly StrongBox<long> requests = new();

    public double FalseAlarmRate { get; init; } = 1e-4;

    public double LossDb { get; init; }

    /// <summary>The share of bursts that it loses when they stand well above the noise.</summary>
    public double StrongLost { get; init; }

    public double ToaUs { get; init; }

    /// <summary>Of noise that never repeats.</summary>
    public long? OwnSeed { get; init; }

    /// <summary>Of this receiver and all that were made from it.</summary>
    public long Requests => requests.Value;

    /// <summary>Rows of 80 % detection, which a receiver without faults meets with about 10 dB to spare.</summary>
    public static string Rows(params string[] ids) => MatchedFilter.Yaml(18, "detection: 0.8, falseAlarm: 0.001", ids);

    public RunResults Record(string yaml, long seed = 1, double toleranceDb = 0.5) =>
        (On(yaml) with { Purpose = Purpose.Record, Seed = seed, ToleranceDb = toleranceDb }).Execute();

    public RunResults Gate(string yaml, RunResults baseline, bool isQuick = false) => (On(yaml) with
    {
        Purpose = Purpose.Gate,
        IsQuick = isQuick,
        Seed = baseline.Settings.Seed,
        Baseline = new Baseline(baseline, new InputFile("old", "0"), 0.5),
        RenewCommand = "renew",
    }).Execute();

    public RunOptions On(string yaml) => FakeRuns.Of(yaml, NewAnswer());

    public Answer NewAnswer()
    {
        var (filter, chance) = (new MatchedFilter(FalseAlarmRate) { ToaUs = ToaUs }, new RandomStream(OwnSeed ?? 0));
        return (request, reply) =>
        {
            requests.Value++;
            var samples = request.AllSamples.ToArray();
            if (OwnSeed is null)
            {
                chance.Restart(BitConverter.SingleToInt32Bits(samples[0].I), stream: 0, 0);
            }

            bool isLost = chance.NextDouble() < StrongLost && IqMath.Energy(samples) > 1.5 * samples.Length;
            if (LossDb > 0)
            {
                IqMath.Scale(samples, (float)Math.Sqrt(Decibels.ToPower(-LossDb)));
                GaussianNoise.Add(samples, 1 - Decibels.ToPower(-LossDb), chance);
            }

            if (!isLost)
            {
                filter.Answer(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, samples), reply);
            }
        };
    }
}
