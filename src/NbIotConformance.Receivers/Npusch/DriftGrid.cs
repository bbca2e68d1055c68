using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>
/// The hypotheses of a search within a satellite segment: phase(t) = 2 pi offset t + pi rate t^2, with t from the segment's start.
/// It tables both factors at the times of the symbols that are searched.
/// </summary>
internal sealed class DriftGrid
{
    // A satellite at 600 km changes the Doppler shift of a 2 GHz carrier by up to about 550 Hz/s.
    private const double FastestHzPerS = 600;

    // In units of 1 / length and 1 / length^2. Half a step off, the offset loses 0.9 dB of a coherent sum and the rate 0.4 dB.
    private const double OffsetStep = 0.5, RateStep = 2.5;

    private readonly Iq[] tones, chirps;
    private readonly int symbols;
    private readonly double rateStepHzPerS;

    /// <param name="timesS">Of the symbols, in any order.</param>
    /// <param name="lengthS">Of the segment.</param>
    /// <param name="widestOffsetHz">Offsets are sought this far either way.</param>
    public DriftGrid(double[] timesS, double lengthS, double widestOffsetHz)
    {
        symbols = timesS.Length;
        (OffsetStepHz, rateStepHzPerS) = (OffsetStep / lengthS, RateStep / (lengthS * lengthS));
        Offsets = (2 * (int)Math.Round(widestOffsetHz / OffsetStepHz)) + 1;
        Rates = (2 * (int)Math.Round(FastestHzPerS / rateStepHzPerS)) + 1;
        tones = [.. Enumerable.Range(0, Offsets).SelectMany(offset => timesS.Select(t => Iq.FromTurns(OffsetHz(offset) * t)))];
        chirps = [.. Enumerable.Range(0, Rates).SelectMany(rate => timesS.Select(t => Iq.FromTurns(-RateHzPerS(rate) * t * t / 2)))];
    }

    public int Offsets { get; }

    public int Rates { get; }

    public double OffsetStepHz { get; }

    public double OffsetHz(int offset) => (offset - (Offsets / 2)) * OffsetStepHz;

    public double RateHzPerS(int rate) => (rate - (Rates / 2)) * rateStepHzPerS;

    /// <summary>What is left of a signal with this offset once its rate is taken out.</summary>
    public ReadOnlySpan<Iq> Tone(int offset) => tones.AsSpan(offset * symbols, symbols);

    public void RemoveRate(int rate, ReadOnlySpan<Iq> values, Span<Iq> output) => IqMath.Multiply(values, chirps.AsSpan(rate * symbols), output);
}
