using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary>The reference receiver's estimator. It is told neither the profile nor the SNR, and fits both to each request's pilots.</summary>
/// <remarks>
/// After the frequency offset is taken out, each subframe gives one observation of each <see cref="FrequencyModes">mode</see> on each port:
/// eight lanes. The Doppler shift and the power of each mode are chosen by likelihood, and each lane is then smoothed over all subframes.
/// </remarks>
internal sealed class TrackingEstimator : IDownlinkEstimator
{
    private const int Modes = FrequencyModes.Count;

    // Where the pilots say little, these penalties on the log-likelihood favour the slower and the flatter channel.
    private const float PenaltyPerDopplerStep = 0.5f, PenaltyPerMode = 1.5f;

    private static readonly double[] DopplersHz = [0.7, 2, 5, 12, 30, 70, 150, 300];

    // The power of a higher mode over that of the strongest: from a timing error of several microseconds, through ETU and EPA, to none.
    private static readonly Vector256<float> PowerShares = Vector256.Create(1, 0.3f, 0.1f, 0.03f, 0.01f, 0.003f, 0.0005f, 0);

    // A subframe's pilots lie this long after its middle, on average.
    private static readonly float PilotTimeMs = (SubframeDemodulator.SymbolTimesMs[5] + SubframeDemodulator.SymbolTimesMs[13]) / 2;

    private readonly OffsetFinder offsets = new();
    private readonly FadingModels eachDoppler = new(DopplersHz);
    private readonly FadingModels?[] oneDoppler = new FadingModels[DopplersHz.Length];
    private ScratchBuffer<IqVector> observations;
    private ScratchBuffer<IqVector> changes;
    private CarrierPilots pilots = null!;
    private double offsetHz;
    private float level;

    public double Estimate(CarrierPilots pilots)
    {
        this.pilots = pilots;
        float noisePower = FrequencyModes.NoisePower(pilots);
        offsetHz = offsets.Find(pilots, noisePower);
        if (offsetHz != 0)
        {
            pilots.Derotate(offsetHz);
            noisePower = FrequencyModes.NoisePower(pilots);
        }

        // The sum of two slots has twice the noise of one pilot.
        level = MathF.Sqrt(2 * noisePower);
        float strongest = Observe();
        var models = LikeliestDoppler(strongest);
        var ofPort = Vector128.Create(
            strongest, LikeliestPower(models, 1, strongest), LikeliestPower(models, 2, strongest), LikeliestPower(models, 3, strongest));
        for (int antenna = 0; antenna < pilots.Antennas; antenna++)
        {
            models.Smooth(RowOf(ref observations, antenna), pilots.Present, Vector256.Create(ofPort, ofPort), RowOf(ref changes, antenna));
        }

        return offsetHz;
    }

    public void GainsAt(int offsetMs, int antenna, int port, Span<Iq> gains, Span<Iq> slopes)
    {
        int index = offsetMs - pilots.FirstMs;
        var smoothed = PartsOf(RowOf(ref observations, antenna), index);
        var change = PartsOf(RowOf(ref changes, antenna), index);
        var carrier = (offsetHz == 0 ? new Iq(1, 0) : Iq.FromTurns(offsetHz * 1e-3 * index)) * (level / 2);
        gains.Clear();
        slopes.Clear();
        for (int mode = 0, lane = port * Modes; mode < Modes; mode++, lane++)
        {
            var shape = FrequencyModes.Shape(pilots.FirstTone, mode);
            var slope = new Iq(change[lane], change[IqVector.Lanes + lane]);
            var gain = new Iq(smoothed[lane], smoothed[IqVector.Lanes + lane]) - (slope * PilotTimeMs);
            IqMath.MultiplyAdd(shape, gain * carrier, gains);
            IqMath.MultiplyAdd(shape, slope * carrier, slopes);
        }
    }

    // The real parts of a subframe's lanes, and then the imaginary parts.
    private static Span<float> PartsOf(Span<IqVector> row, int index) => MemoryMarshal.Cast<IqVector, float>(row.Slice(index, 1));

    private static int Best(Vector256<float> likelihoods)
    {
        int best = 0;
        for (int lane = 1; lane < IqVector.Lanes; lane++)
        {
            best = likelihoods[lane] > likelihoods[best] ? lane : best;
        }

        return best;
    }

    private Span<IqVector> RowOf(ref ScratchBuffer<IqVector> buffer, int antenna) =>
        buffer.Take(pilots.Antennas * pilots.Subframes).Slice(antenna * pilots.Subframes, pilots.Subframes);

    // Fills the observations, with noise of power 1. Returns the power of the strongest mode, or the least that so many subframes could show.
    private float Observe()
    {
        Span<Iq> summed = stackalloc Iq[Nrs.PerSlot], modes = stackalloc Iq[Modes];
        Vector256<float> energy = default;
        for (int antenna = 0; antenna < pilots.Antennas; antenna++)
        {
            var row = RowOf(ref observations, antenna);
            row.Clear();
            for (int port = 0; port < pilots.Ports; port++)
            {
                var slots = IqPairs.Of(pilots.Row(antenna, port));
                for (int index = 0; index < row.Length; index++)
                {
                    IqPairs.Of(summed)[0] = (slots[2 * index] + slots[(2 * index) + 1]) * (1 / level);
                    FrequencyModes.Analyse(summed, modes);
                    var parts = PartsOf(row, index)[(port * Modes)..];
                    for (int mode = 0; mode < Modes; mode++)
                    {
                        (parts[mode], parts[IqVector.Lanes + mode]) = modes[mode];
                    }
                }
            }

            foreach (var observation in row)
            {
                observation.AddPowerTo(ref energy);
            }
        }

        int count = Math.Max(1, pilots.PresentCount) * pilots.Antennas * pilots.Ports;
        var powers = (energy.GetLower() + energy.GetUpper()) / count;
        return Math.Max(Math.Max(powers[0], powers[1]) - 1, 2 / MathF.Sqrt(count));
    }

    private FadingModels LikeliestDoppler(float power)
    {
        int best = Best(LogLikelihood(eachDoppler, mode: 0, Vector256.Create(power)) - (Vector256<float>.Indices * PenaltyPerDopplerStep));
        return oneDoppler[best] ??= new FadingModels([.. Enumerable.Repeat(DopplersHz[best], IqVector.Lanes)]);
    }

    private float LikeliestPower(FadingModels models, int mode, float strongest)
    {
        var powers = PowerShares * strongest;
        var penalties = Vector256.Create(PenaltyPerMode * mode).WithElement(IqVector.Lanes - 1, 0);
        return powers[Best(LogLikelihood(models, mode, powers) - penalties)];
    }

    private Vector256<float> LogLikelihood(FadingModels models, int mode, Vector256<float> powers)
    {
        Vector256<float> sum = default;
        for (int path = 0; path < pilots.Antennas * pilots.Ports; path++)
        {
            sum += models.LogLikelihood(RowOf(ref observations, path / pilots.Ports), pilots.Present, (path % pilots.Ports * Modes) + mode, powers);
        }

        return sum;
    }
}
