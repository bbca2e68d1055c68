using System.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Takes out of the grid what a preamble's frequency offset spills onto the other subcarriers.</summary>
/// <remarks>
/// The spill is a known multiple of the preamble's own cell, so no model of the fading is needed. Each call removes only
/// what earlier calls have not, so calling it in turn for several preambles converges on the joint solution (Gauss-Seidel).
/// </remarks>
internal sealed class LeakageCanceller(Occasion occasion, ToneGrid grid)
{
    private readonly Iq[] spill = new Iq[(2 * occasion.Preambles) - 1];
    private ScratchBuffer<Iq> cancelled;

    private int Length => grid.CellsPerPreamble * occasion.Preambles;

    public void Reset() => cancelled.TakeCleared(grid.Antennas * Length);

    /// <summary>The offset must be the same in every call for one preamble.</summary>
    public void Cancel(int preamble, double offsetHz)
    {
        int tones = occasion.Preambles;
        for (int i = 0; i < spill.Length; i++)
        {
            int above = i - (tones - 1);
            spill[i] = above == 0 ? default : -(Iq)(Chord(offsetHz) / Chord(offsetHz - (above * occasion.Format.SpacingHz)));
        }

        var places = occasion.Places(preamble);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var cells = grid.Cells(antenna);
            var done = cancelled.Take(grid.Antennas * Length).Slice(antenna * Length, Length);
            for (int row = 0; row < grid.CellsPerPreamble; row++)
            {
                int tone = occasion.BandStart(preamble) + places[row / grid.Symbols], cell = (row * tones) + tone;
                IqMath.MultiplyAdd(spill.AsSpan(tones - 1 - tone, tones), cells[cell] - done[cell], cells.Slice(row * tones, tones));
                done[cell] = cells[cell];
            }
        }
    }

    // A tone's sum over a symbol is a geometric series. Its numerator is the same on every subcarrier, and this is its denominator.
    private Complex Chord(double frequencyHz) => 1 - Complex.FromPolarCoordinates(1, Math.Tau * frequencyHz / occasion.SampleRateHz);
}
