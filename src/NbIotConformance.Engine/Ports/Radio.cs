using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Engine.Ports;

/// <summary>Puts bursts in the form that one receiver declared, and makes the noise around them. For one thread.</summary>
internal sealed class Radio
{
    // Keeps this noise apart from that of the trial, whose blocks count up from its stream's number.
    private const ulong IdleStreams = 1UL << 62;

    private readonly RandomStream random = new();
    private (long Seed, ulong Stream, long Number) address;
    private double idlePower = SnrScale.NoisePower;
    private (Converter Converter, ReceiverFrontEnd FrontEnd)? current;
    private ScratchBuffer<Iq> converted;

    public SampleSlip? Slip { get; set; }

    /// <summary>The values of I and Q in this trial's bursts that were rounded to 16 bits, and those of them that were saturated.</summary>
    public (long Values, long Clipped) Rounded { get; private set; }

    /// <param name="seed">Of the run.</param>
    /// <param name="stream">Of the trial's series.</param>
    /// <param name="number">Of the trial.</param>
    /// <param name="noisePower">Between its bursts, where <see cref="SnrScale.NoisePower"/> is the declared level.</param>
    public void BeginTrial(long seed, ulong stream, long number, double noisePower)
    {
        (address, idlePower, Rounded) = ((seed, stream ^ IdleStreams, number), noisePower, default);
        RestartNoise();
    }

    /// <summary>Makes the noise that follows independent of how much was drawn before, which depends on a trial's place in a stream.</summary>
    public void RestartNoise() => random.Restart(address.Seed, address.Stream++, address.Number);

    /// <summary>The burst in the declared form, which lasts until the next call. A lead-in that it lacks is filled with noise.</summary>
    /// <param name="air">With the carrier at 0 Hz and noise of power 1.</param>
    /// <param name="frontEnd">What the receiver declared.</param>
    /// <param name="firstSample">Where the lead-in starts on the receiver's clock.</param>
    public ReceiverRequest Convert(ReceiverRequest air, ReceiverFrontEnd frontEnd, long firstSample)
    {
        int leadIn = FrontEndRules.LeadInSamples(air.SampleRateHz, frontEnd), lacking = leadIn - air.StartSample, length = lacking + air.SampleCount;
        var samples = converted.Take(air.Antennas * length);
        var converter = ConverterFor(frontEnd, air.SampleRateHz);
        long clipped = 0;
        for (int antenna = 0; antenna < air.Antennas; antenna++)
        {
            var track = samples.Slice(antenna * length, length);
            GaussianNoise.Fill(track[..lacking], idlePower, random);
            air.Antenna(antenna).CopyTo(track[lacking..]);
            clipped += converter.Convert(track, firstSample);
        }

        Rounded = frontEnd.SampleType == SampleFormat.Sc16 ? (Rounded.Values + (2L * samples.Length), Rounded.Clipped + clipped) : Rounded;
        return new ReceiverRequest(air.Signal, air.SampleRateHz, air.Antennas, samples, air.NewData) { StartSample = leadIn };
    }

    /// <summary>Writes noise for one antenna, in the form of the latest burst.</summary>
    public void FillIdle(Span<Iq> samples, long firstSample)
    {
        if (!samples.IsEmpty)
        {
            GaussianNoise.Fill(samples, idlePower, random);
            current!.Value.Converter.ConvertNoise(samples, firstSample);
        }
    }

    private Converter ConverterFor(ReceiverFrontEnd frontEnd, int rateHz)
    {
        if (current is not var (known, declared) || known.SampleRateHz != rateHz || !ReferenceEquals(declared, frontEnd))
        {
            current = (new Converter(frontEnd, rateHz), frontEnd);
        }

        current.Value.Converter.Slip = Slip;
        return current.Value.Converter;
    }
}
