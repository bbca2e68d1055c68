using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>
/// Collects what the symbol windows miss. Once the delay is known, a group has a piece before its window and a piece after,
/// together as long as the prefix: 0.2 dB more energy in FDD format 0, and 2 dB in TDD format 0.
/// </summary>
internal sealed class PrefixCorrelator
{
    private const int Block = 64;

    private readonly Occasion occasion;
    private readonly Iq[] tones;

    public PrefixCorrelator(Occasion occasion)
    {
        this.occasion = occasion;
        tones = new Iq[occasion.Preambles * Block];
        for (int tone = 0; tone < occasion.Preambles; tone++)
        {
            IqMath.FillTone(tones.AsSpan(tone * Block, Block), occasion.ToneHz(tone) / occasion.SampleRateHz);
        }
    }

    /// <summary>Writes the sum of both pieces for each antenna and group, with the frequency offset undone about the group's centre.</summary>
    public void Correlate(CleanSamples samples, int preamble, Peak peak, Span<Iq> sums)
    {
        sums.Clear();
        var places = occasion.Places(preamble);
        double delayS = Math.Clamp(occasion.Unwrap(peak.DelayS), 0, occasion.PrefixS);
        int window = occasion.Format.Symbols * occasion.SymbolSamples, length = samples.Antenna(0).Length;
        for (int group = 0; group < places.Length; group++)
        {
            int tone = occasion.BandStart(preamble) + places[group], first = occasion.FirstSamples[group];
            int start = (int)Math.Ceiling((occasion.OriginsS[group] - occasion.PrefixS + delayS) * occasion.SampleRateHz);
            int end = (int)Math.Ceiling((occasion.OriginsS[group] + delayS) * occasion.SampleRateHz) + window;
            AddPiece(samples, group, tone, Math.Max(start, 0), first, peak.OffsetHz, sums);
            AddPiece(samples, group, tone, first + window, Math.Min(end, length), peak.OffsetHz, sums);
        }
    }

    private void AddPiece(CleanSamples samples, int group, int tone, int start, int end, double offsetHz, Span<Iq> sums)
    {
        double sampleS = 1.0 / occasion.SampleRateHz;
        for (; start < end; start += Block)
        {
            int count = Math.Min(Block, end - start);
            double toneTurns = occasion.ToneHz(tone) * ((start * sampleS) - occasion.OriginsS[group]);
            double offsetTurns = offsetHz * (((start + ((count - 1) / 2.0)) * sampleS) - occasion.CentresS[group]);
            var turn = Iq.FromTurns(-toneTurns - offsetTurns);
            for (int antenna = 0; antenna < samples.Antennas; antenna++)
            {
                sums[(antenna * occasion.Groups) + group] +=
                    IqMath.Correlate(samples.Antenna(antenna).Slice(start, count), tones.AsSpan(tone * Block, count)) * turn;
            }
        }
    }
}
