using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>Each received NRS element over the one that was sent, for a stretch of a request's subframes.</summary>
[Experimental("NBIOT001")]
public sealed class CarrierPilots
{
    private readonly SubframeDemodulator demodulator = new();
    private readonly Iq[] grid = new Iq[SubframeGrid.Elements];
    private ScratchBuffer<Iq> values;
    private ScratchBuffer<bool> present;

    internal Nrs Nrs { get; private set; } = null!;

    internal int Antennas { get; private set; }

    internal int Ports { get; private set; }

    /// <summary>The stretch's first subframe, counted from sample 0.</summary>
    internal int FirstMs { get; private set; }

    internal int Subframes { get; private set; }

    /// <summary>For each subframe of the stretch, whether it has pilots.</summary>
    internal ReadOnlySpan<bool> Present => present.Take(Subframes);

    internal int PresentCount { get; private set; }

    /// <summary>The subcarrier of each slot's lowest pilot, on either port.</summary>
    internal int FirstTone => Nrs.Elements(0)[0] % SubframeGrid.Tones;

    private static ReadOnlySpan<byte> PilotSymbols => [5, 6, 12, 13];

    /// <summary>
    /// Those of one path, subframe after subframe, in the order of <see cref="Phy.Downlink.Nrs"/>. They are 0 where there are none.
    /// </summary>
    internal Span<Iq> Row(int antenna, int port) =>
        values.Take(Antennas * Ports * Subframes * Nrs.PerSubframe)
            .Slice(((antenna * Ports) + port) * Subframes * Nrs.PerSubframe, Subframes * Nrs.PerSubframe);

    internal void Read(ReceiverRequest request, DownlinkLayout layout, int firstMs, int endMs)
    {
        (Nrs, Antennas, Ports) = (Nrs.Of(layout.Config.CellId), request.Antennas, layout.Config.Ports);
        (FirstMs, Subframes, PresentCount) = (firstMs, endMs - firstMs, 0);
        demodulator.Prepare(request.SampleRateHz, offsetHz: 0);
        values.TakeCleared(Antennas * Ports * Subframes * Nrs.PerSubframe);
        var flags = present.TakeCleared(Subframes);
        for (int index = 0; index < Subframes; index++)
        {
            int timeMs = layout.Schedule.StartMs + firstMs + index;
            for (int antenna = 0; antenna < Antennas && CanCountOnNrs(layout, timeMs); antenna++)
            {
                flags[index] |= ReadSubframe(demodulator.SubframeOf(request, antenna, firstMs + index), antenna, index, timeMs);
            }

            PresentCount += flags[index] ? 1 : 0;
        }
    }

    /// <summary>Takes a frequency offset out, whose phase is 0 in the middle of the stretch's first subframe.</summary>
    internal void Derotate(double offsetHz)
    {
        Span<Iq> phasors = stackalloc Iq[Nrs.PerSubframe], inSubframe = stackalloc Iq[Nrs.PerSubframe];
        for (int path = 0; path < Antennas * Ports; path++)
        {
            var elements = Nrs.Elements(path % Ports);
            for (int pilot = 0; pilot < inSubframe.Length; pilot++)
            {
                inSubframe[pilot] = Iq.FromTurns(-offsetHz * 1e-3 * SubframeDemodulator.SymbolTimesMs[elements[pilot] / SubframeGrid.Tones]);
            }

            var row = Row(path / Ports, path % Ports);
            Complex phasor = Complex.One, step = Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz * 1e-3);
            for (int start = 0; start < row.Length; start += Nrs.PerSubframe, phasor *= step)
            {
                phasors.Clear();
                IqMath.MultiplyAdd(inSubframe, (Iq)phasor, phasors);
                IqMath.Multiply(phasors, row[start..], row[start..]);
            }
        }
    }

    // Until it has read SIB1-NB, a device may count on NRS only in subframes 0 and 4, and in 9 where there is no NSSS (TS 36.211 10.2.6).
    private static bool CanCountOnNrs(DownlinkLayout layout, int timeMs) => layout.Schedule.HasNrs(timeMs)
        && (layout.Config is not (NpbchConfig or NpdschConfig { Sib1: true }) || CarrierSchedule.SubframeOf(timeMs) is 0 or 4 or 9);

    // False where the samples are missing, or are the zeros that pad a short recording.
    private bool ReadSubframe(ReadOnlySpan<Iq> subframe, int antenna, int index, int timeMs)
    {
        if (subframe.IsEmpty)
        {
            return false;
        }

        foreach (byte symbol in PilotSymbols)
        {
            demodulator.Demodulate(subframe, symbol, grid);
        }

        for (int port = 0; port < Ports; port++)
        {
            var elements = Nrs.Elements(port);
            var sent = Nrs.Values(CarrierSchedule.SubframeOf(timeMs), port);
            var row = Row(antenna, port).Slice(index * Nrs.PerSubframe, Nrs.PerSubframe);
            for (int pilot = 0; pilot < row.Length; pilot++)
            {
                row[pilot] = grid[elements[pilot]] * sent[pilot].Conjugate();
            }
        }

        return grid[Nrs.Elements(0)[0]] != default;
    }
}
