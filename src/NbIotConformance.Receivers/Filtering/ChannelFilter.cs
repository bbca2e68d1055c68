using System.Numerics;
using FftFlat;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Filtering;

/// <summary>Takes a strong neighbour out of wide samples, by filtering them down to 240 kHz.</summary>
/// <remarks>A filter smears each symbol into the next, so it is used only where a short look at the spectrum finds a neighbour.</remarks>
internal sealed class ChannelFilter
{
    private const int PassHz = NbIotCarrier.WidthHz / 2;

    // What lies beyond this would fold onto the carrier.
    private const int StopHz = SampleRates.LowestHz - PassHz;
    private const double AttenuationDb = 55;

    private const int BinHz = 30_000;
    private const int Looks = 16;

    // Noise does not lift a bin this far over the carrier's mean, and a weaker neighbour leaks over 20 dB under the carrier.
    private const double NeighbourRatio = 4;

    private readonly Dictionary<int, Design> designs = [];
    private ScratchBuffer<Complex> spectrum;
    private ScratchBuffer<double> powers;
    private ScratchBuffer<Iq> narrow;

    /// <summary>The request as it is, or its carrier alone. That lasts until the next call.</summary>
    public ReceiverRequest Apply(ReceiverRequest request)
    {
        int rateHz = request.SampleRateHz;
        if (rateHz <= SampleRates.LowestHz || rateHz % SampleRates.LowestHz != 0 || !BitOperations.IsPow2(rateHz / SampleRates.LowestHz))
        {
            return request;
        }

        var design = designs.GetValueOrDefault(rateHz) ?? (designs[rateHz] = new Design(rateHz));
        return request.SampleCount >= design.Taps.Length && HasNeighbour(request, design) ? Decimate(request, design.Taps) : request;
    }

    private bool HasNeighbour(ReceiverRequest request, Design design)
    {
        int bins = design.Window.Length;
        var values = spectrum.Take(bins);
        var power = powers.TakeCleared(bins);
        for (int look = 0; look < Looks; look++)
        {
            var samples = request.Antenna(look % request.Antennas)[(int)((long)look * (request.SampleCount - bins) / (Looks - 1))..];
            for (int n = 0; n < bins; n++)
            {
                values[n] = samples[n] * design.Window[n];
            }

            design.Transform.Forward(values);
            for (int bin = 0; bin < bins; bin++)
            {
                power[bin] += (values[bin].Real * values[bin].Real) + (values[bin].Imaginary * values[bin].Imaginary);
            }
        }

        const int CarrierBins = (2 * PassHz / BinHz) + 1;
        double inside = 0, strongestOutside = 0;
        for (int bin = 0; bin < bins; bin++)
        {
            int distanceHz = Math.Min(bin, bins - bin) * BinHz;
            inside += distanceHz <= PassHz ? power[bin] / CarrierBins : 0;
            strongestOutside = distanceHz > StopHz ? Math.Max(strongestOutside, power[bin]) : strongestOutside;
        }

        return strongestOutside > NeighbourRatio * inside;
    }

    // Where the taps overhang an end of the samples, the neighbour would come through, so those few outputs stay zero.
    private ReceiverRequest Decimate(ReceiverRequest request, ReadOnlySpan<Iq> taps)
    {
        int factor = request.SampleRateHz / SampleRates.LowestHz, length = request.SampleCount / factor, reach = taps.Length / 2;
        var output = narrow.TakeCleared(request.Antennas * length);
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var samples = request.Antenna(antenna);
            for (int n = reach / factor; (n * factor) + reach < samples.Length; n++)
            {
                output[(antenna * length) + n] = IqMath.Correlate(samples.Slice((n * factor) - reach, taps.Length), taps);
            }
        }

        return new ReceiverRequest(request.Signal, SampleRates.LowestHz, request.Antennas, output, request.NewData);
    }

    private sealed class Design
    {
        public Design(int rateHz)
        {
            int bins = rateHz / BinHz;
            int reach = KaiserLowPass.Reach((double)(StopHz - PassHz) / SampleRates.LowestHz, AttenuationDb) * (rateHz / SampleRates.LowestHz);
            Taps = [.. KaiserLowPass.Taps((PassHz + StopHz) / 2.0 / rateHz, AttenuationDb, reach).Select(tap => new Iq((float)tap, 0))];
            Window = [.. MathNet.Numerics.Window.HannPeriodic(bins).Select(weight => (float)weight)];
            Transform = new FastFourierTransform(bins);
        }

        public Iq[] Taps { get; }

        public float[] Window { get; }

        public FastFourierTransform Transform { get; }
    }
}
