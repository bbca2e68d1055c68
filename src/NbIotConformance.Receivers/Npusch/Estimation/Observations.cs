using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>
/// A noisy look at the channel for each antenna, tone and slot, at the time of the slot's pilot.
/// Each antenna is scaled so that one pilot has noise of power 1, and a slot's weight says how many pilots it is worth.
/// </summary>
internal sealed class Observations
{
    private ScratchBuffer<float> weights;
    private NpuschLayout layout;

    public ref readonly NpuschLayout Layout => ref layout;

    /// <summary>A row for each tone.</summary>
    public SlotSeries Tones { get; } = new();

    public ReadOnlySpan<float> Weights => weights.Take(layout.Slots);

    public double TotalWeight { get; private set; }

    public double SlotS => (double)layout.SlotTs / BasicTime.TsPerSecond;

    /// <summary>From the first slot that is sent to the end of the last.</summary>
    public long DurationTs => layout.DurationTs - layout.SlotStartTs(0);

    public double DurationS => (double)DurationTs / BasicTime.TsPerSecond;

    /// <summary>Writes exp(j 2 pi frequency t) for each slot.</summary>
    public void FillRotation(double frequencyHz, Span<Iq> rotation)
    {
        for (int slot = 0, end; slot < layout.Slots; slot = end)
        {
            end = layout.NextPause(slot);
            double startTurns = frequencyHz * layout.SlotStartTs(slot) / BasicTime.TsPerSecond;
            IqMath.FillTone(rotation[slot..end], frequencyHz * SlotS, startTurns);
        }
    }

    /// <summary>The time from a slot's pilot to its symbol 0 to 6.</summary>
    public double AfterPilotS(int symbol) => (double)(layout.UsefulStartTs(symbol) - layout.UsefulStartTs(layout.FirstPilot)) / BasicTime.TsPerSecond;

    public void FromPilots(ReceivedGrid grid, ReadOnlySpan<float> noisePowers)
    {
        layout = grid.Layout;
        Tones.Reset(grid.Antennas, layout.Tones, layout.Slots);
        weights.Take(layout.Slots).Fill(1);
        TotalWeight = layout.Slots;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var received = grid.Antenna(antenna);
            float scale = 1 / MathF.Sqrt(noisePowers[antenna]);
            for (int tone = 0; tone < layout.Tones; tone++)
            {
                var row = Tones[antenna, tone];
                for (int slot = 0; slot < row.Length; slot++)
                {
                    row[slot] = received[grid.Place(slot, layout.FirstPilot) + tone] * grid.Pilots(slot)[tone].Conjugate() * scale;
                }
            }
        }
    }

    /// <summary>Uses the data as further, weaker pilots, for a signal near <paramref name="offsetHz"/>.</summary>
    /// <remarks>
    /// Each slot takes one step of Fisher scoring from <paramref name="previous"/>. Soft symbols lean towards the estimate that gave them,
    /// and taking off the gain times each element's expected power cancels that, so a poor estimate does not confirm itself.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FromPilotsAndData(ReceivedGrid grid, ChannelEstimate previous, SoftSymbols data, double offsetHz)
    {
        layout = grid.Layout;
        int tones = layout.Tones;
        Tones.Reset(grid.Antennas, tones, layout.Slots);
        var expected = data.Grid;
        var slotWeights = weights.Take(layout.Slots);
        Span<Iq> back = stackalloc Iq[NpuschLayout.SymbolsPerSlot];
        Span<float> known = stackalloc float[NpuschLayout.SymbolsPerSlot];
        Span<Iq> errors = stackalloc Iq[tones];
        for (int l = 0; l < back.Length; l++)
        {
            back[l] = Iq.FromTurns(-offsetHz * AfterPilotS(l));
        }

        for (int slot = 0; slot < layout.Slots; slot++)
        {
            slotWeights[slot] = 0;
            for (int l = 0; l < known.Length; l++)
            {
                known[l] = l == layout.FirstPilot ? 1 : Power(expected.Slice(grid.Place(slot, l), tones));
                slotWeights[slot] += known[l];
            }

            for (int antenna = 0; antenna < grid.Antennas; antenna++)
            {
                Span<Iq> received = grid.Antenna(antenna), gains = previous.Gains(antenna);
                errors.Clear();
                for (int l = 0, place = grid.Place(slot, 0); l < known.Length; l++, place += tones)
                {
                    var sent = l == layout.FirstPilot ? grid.Pilots(slot) : expected.Slice(place, tones);
                    AddErrors(sent, Math.Max(0, 1 - known[l]), received[place..], gains[place..], back[l], errors);
                }

                float scale = 1 / MathF.Sqrt(previous.NoisePowers[antenna]);
                int atPilot = grid.Place(slot, layout.FirstPilot);
                for (int tone = 0; tone < tones; tone++)
                {
                    Tones[antenna, tone][slot] = (gains[atPilot + tone] + (errors[tone] * (1 / slotWeights[slot]))) * scale;
                }
            }
        }

        TotalWeight = TensorPrimitives.Sum(slotWeights);
    }

    private static float Power(ReadOnlySpan<Iq> symbol)
    {
        float energy = 0;
        foreach (var element in symbol)
        {
            energy += element.Power;
        }

        return energy / symbol.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddErrors(ReadOnlySpan<Iq> sent, float variance, ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> gains, Iq back, Span<Iq> errors)
    {
        for (int tone = 0; tone < sent.Length; tone++)
        {
            errors[tone] += ((received[tone] * sent[tone].Conjugate()) - (gains[tone] * (sent[tone].Power + variance))) * back;
        }
    }
}
