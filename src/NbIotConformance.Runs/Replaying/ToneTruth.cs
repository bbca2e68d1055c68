using NbIotConformance.Captures.Formats.Arrays;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Runs.Replaying;

/// <summary>What each tone of each symbol carried in a transmission, and the gain that it met.</summary>
/// <remarks>
/// With t counted from the nominal end of a symbol's prefix, an antenna hears the sum over tones and ports of channel x sent x exp(j 2 pi f t).
/// So the channel holds the level, the fading, the turn of the delay, and the carrier's phase in the middle of the symbol.
/// </remarks>
internal sealed class ToneTruth(Trial trial, ReplayedRequest request, double gain)
{
    private readonly Burst burst = trial.Burst;

    public IEnumerable<NamedArray> Arrays()
    {
        double SamplesIn(long timeTs) => (double)timeTs * request.SampleRateHz / BasicTime.TsPerSecond;
        double StartOf(BurstSymbol symbol) => request.StartSample + SamplesIn(symbol.StartTs + symbol.PrefixTs);
        double LengthOf(BurstSymbol symbol) => SamplesIn(symbol.LengthTs - symbol.PrefixTs);

        // A downlink carrier is built beyond the request's ends.
        var all = burst.Symbols.ToArray();
        bool IsHeard(BurstSymbol symbol) => StartOf(symbol) >= 0 && StartOf(symbol) + LengthOf(symbol) <= request.SampleCount;
        int[] heard = [.. Enumerable.Range(0, all.Length).Where(index => IsHeard(all[index]))];
        var symbols = Array.ConvertAll(heard, index => all[index]);
        var (count, tones) = (symbols.Length, burst.Tones);
        double[] toneHz = [.. Enumerable.Range(0, tones).SelectMany(tone => symbols.Select(symbol => HzOf(symbol, tone)))];
        Iq[] sent =
        [
            .. from port in Enumerable.Range(0, burst.Ports)
               from tone in Enumerable.Range(0, tones)
               from symbol in heard
               select burst.Amplitudes(symbol, port)[tone],
        ];
        NamedArray OfEachSymbol(string name, Func<BurstSymbol, double> value) => new(name, symbols.Select(value).ToArray(), count);
        return
        [
            new("sent", sent, count, tones, burst.Ports),
            new("channel", Channel(symbols), count, tones, request.Antennas, burst.Ports),
            new("toneHz", toneHz, count, tones),
            OfEachSymbol("symbolStart", StartOf),
            OfEachSymbol("symbolSamples", LengthOf),
            OfEachSymbol("isPilot", symbol => symbol.IsPilot ? 1 : 0),
        ];
    }

    private double HzOf(BurstSymbol symbol, int tone) => (symbol.LowestTone + tone + 0.5) * burst.SpacingHz;

    private Iq[] Channel(BurstSymbol[] symbols)
    {
        var (arrival, response) = (trial.Arrival, new ToneResponse());
        var gains = new Iq[symbols.Length * burst.Tones * request.Antennas * burst.Ports];
        float laterAntennas = (float)Decibels.ToAmplitude(-trial.Source.Scenario.Impairments.AntennaImbalanceDb);
        for (int port = 0; port < burst.Ports; port++)
        {
            response.Start(arrival.Channel.FromPort(port), burst.SpacingHz, burst.Tones);
            foreach (var (index, symbol) in symbols.Index())
            {
                double startS = (double)(symbol.StartTs + symbol.PrefixTs) / BasicTime.TsPerSecond;
                double middleS = startS + ((symbol.LengthTs - symbol.PrefixTs) / 2.0 / BasicTime.TsPerSecond);
                double delayUs = arrival.DelayUs + (arrival.Segments?.DelayUsAt(symbol.StartTs) ?? 0) + (arrival.ClockErrorPpm * startS);
                var carrier = CarrierAt(middleS) * (float)(arrival.Amplitude * gain);
                response.MoveTo(arrival.StartS + middleS, symbol.LowestTone);
                for (int antenna = 0; antenna < request.Antennas; antenna++)
                {
                    var faded = response.Through(antenna, arrival.Channel.Profile.Taps);
                    for (int tone = 0; tone < burst.Tones; tone++)
                    {
                        int place = index + (symbols.Length * (tone + (burst.Tones * (antenna + (request.Antennas * port)))));
                        var delayed = faded[tone] * Iq.FromTurns(-HzOf(symbol, tone) * delayUs * 1e-6);
                        gains[place] = delayed * carrier * (antenna == 0 ? 1 : laterAntennas);
                    }
                }
            }
        }

        return gains;
    }

    // The frequency offset, the satellite segment's phase and the phase noise, at a time after the nominal start.
    private Iq CarrierAt(double timeS)
    {
        int burstSamples = request.SampleCount - request.StartSample;
        Iq At(ReadOnlySpan<Iq> phasors) => phasors.IsEmpty
            ? new Iq(1, 0)
            : phasors[Math.Clamp(phasors.Length - burstSamples + (int)(timeS * request.SampleRateHz), 0, phasors.Length - 1)];

        var arrival = trial.Arrival;
        var segments = arrival.Segments is null ? [] : trial.SegmentCarrier(burstSamples);
        return Iq.FromTurns(arrival.FrequencyOffsetHz * (arrival.StartS + timeS)) * At(segments) * At(trial.Oscillator);
    }
}
