using System.Numerics.Tensors;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Bringup;

/// <summary>Tells whether a step changes what is on the air. One that does not is passed by a receiver that ignores its key.</summary>
internal static class SampleChange
{
    // Far above rounding, and far below what any key does.
    private const float LeastPower = 1e-6f;

    /// <summary>In any of the trials of a first look.</summary>
    public static bool Between(TestCase step, TestCase control)
    {
        var (changed, unchanged) = (step.Plan.Series[0].Source!, control.Plan.Series[0].Source!);
        if ((changed.HasSignal, changed.HarqTransmissions) != (unchanged.HasSignal, unchanged.HarqTransmissions))
        {
            return true;
        }

        var (one, other) = (new Trial(), new Trial());
        return Enumerable.Range(0, Prober.FirstLook).Any(number => Differ(
            one.Draw(changed, RunSettings.DefaultSeed, number, step.Plan.SnrDb ?? 0),
            other.Draw(unchanged, RunSettings.DefaultSeed, number, control.Plan.SnrDb ?? 0)));
    }

    private static bool Differ(Trial one, Trial other)
    {
        // A key that is drawn at random moves all later draws, so the two signals are compared with one content.
        var (first, second) = (one.Source.Scenario, other.Source.Scenario);
        bool isOnlyConfig = (first.Signal.Preamble, first.Signal.HarqAck) == (second.Signal.Preamble, second.Signal.HarqAck)
            && (first.SnrDb, first.Antennas, first.Propagation) == (second.SnrDb, second.Antennas, second.Propagation)
            && first.Impairments.Describe() == second.Impairments.Describe();
        return isOnlyConfig && one.Source.HasSignal
            ? !AreAlike(one.Config, other.Config) || Differ(Sent(one.Config, other.Truth), Sent(other.Config, other.Truth))
            : Differ(one.MakeRequest(SampleRates.LowestHz).AllSamples, other.MakeRequest(SampleRates.LowestHz).AllSamples);
    }

    private static bool AreAlike(SignalConfig one, SignalConfig other) =>
        BlockSizes.Of(one) == BlockSizes.Of(other) && Transmitter.DurationTs(one) == Transmitter.DurationTs(other)
        && ChannelModule.Of(one).Band(one) == ChannelModule.Of(other).Band(other);

    private static Iq[] Sent(SignalConfig config, Truth truth)
    {
        var burst = new Transmitter().Build(config, truth);
        return [.. Enumerable.Range(0, burst.Ports).SelectMany(port => Synthesizer.Render(burst, SampleRates.LowestHz, port))];
    }

    private static bool Differ(ReadOnlySpan<Iq> one, ReadOnlySpan<Iq> other) =>
        one.Length != other.Length || Math.Pow(TensorPrimitives.Distance(IqMath.Floats(one), IqMath.Floats(other)), 2) > LeastPower * one.Length;
}
