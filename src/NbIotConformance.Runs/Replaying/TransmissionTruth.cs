using NbIotConformance.Captures.Formats.Arrays;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Runs.Replaying;

/// <summary>All that the harness knows of one transmission, and that the receiver was not told.</summary>
/// <param name="Arrays">The samples with and without noise, and the tones.</param>
/// <param name="Stages">The transmitter's, as in the golden vectors. There are none for noise alone, or a payload that is known by its hash.</param>
public sealed record TransmissionTruth(IReadOnlyList<NamedArray> Arrays, IReadOnlyList<Stage> Stages)
{
    /// <param name="trial">At this transmission.</param>
    /// <param name="request">As the receiver got it.</param>
    /// <param name="noiseless">The same samples before noise and the front end. They are changed.</param>
    /// <param name="frontEnd">The receiver's, if it declared one.</param>
    /// <param name="firstSample">Where the request starts on the receiver's clock, which sets its mixer's phase.</param>
    internal static TransmissionTruth Of(Trial trial, ReplayedRequest request, Iq[] noiseless, ReceiverFrontEnd? frontEnd, long firstSample)
    {
        var scenario = trial.Source.Scenario;
        double carrierHz = frontEnd?.CarrierOffsetHz ?? 0, levelDb = frontEnd?.NoiseDbfs ?? 0;
        double gain = Decibels.ToAmplitude(levelDb + scenario.Impairments.GainDb);
        var mixer = new CarrierShift(carrierHz, request.SampleRateHz);
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            mixer.Apply(noiseless.AsSpan(antenna * request.SampleCount, request.SampleCount), firstSample);
        }

        IqMath.Scale(noiseless, (float)gain);
        List<NamedArray> arrays =
        [
            new("received", request.Samples, request.SampleCount, request.Antennas),
            new("noiseless", noiseless, request.SampleCount, request.Antennas),
            NamedArray.Of("noisePower", scenario.Impairments.NoisePower * Decibels.ToPower(levelDb)),
            NamedArray.Of("fs", request.SampleRateHz),
            NamedArray.Of("startSample", request.StartSample),
            NamedArray.Of("carrierOffsetHz", carrierHz),
            NamedArray.Of("firstSample", firstSample),
        ];
        if (!trial.Source.HasSignal)
        {
            return new(arrays, []);
        }

        arrays.Add(NamedArray.Of("delayUs", trial.Arrival.DelayUs));
        arrays.Add(NamedArray.Of("frequencyOffsetHz", trial.Arrival.FrequencyOffsetHz));

        // The channel that a capture went through is not known.
        arrays.AddRange(scenario.Recording is null ? new ToneTruth(trial, request, gain).Arrays() : []);
        if (trial.Truth.IsKnownByHash)
        {
            return new(arrays, []);
        }

        var signal = Replies.FormOf(trial.Config).WithTruth(trial.Config, trial.Truth);
        var stages = Stage.AllOf(signal, request.SampleRateHz);
        return new([.. arrays, .. stages.Concat(ChannelModule.Of(trial.Config).FurtherStages(signal)).Select(ArrayOf)], stages);
    }

    private static NamedArray ArrayOf(Stage stage)
    {
        string name = string.Concat(stage.Name.Split('-').Select((word, index) => index == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));
        return new(name, stage.IsComplex ? stage.Values : Array.ConvertAll(stage.Values, value => (double)value.I), stage.Values.Length);
    }
}
