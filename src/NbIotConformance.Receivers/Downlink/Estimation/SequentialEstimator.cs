using System.Numerics;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary><see cref="SequentialRecursion"/> on a real carrier: a copy is the NRS of one subframe, from all ports to one antenna.</summary>
/// <remarks>
/// The paper holds the channel still over its copies, so a request is cut into equal groups of at most <paramref name="mostCopies"/>.
/// Each subframe gets its group's final estimate at its own phase, interpolated in a straight line between the pilots.
/// The paper knows the powers of the signal and the noise; here they are measured.
/// </remarks>
/// <param name="assumed">Gives the first R. Null is the identity, in which each pilot fades independently.</param>
/// <param name="correction">The choice of zeta.</param>
/// <param name="mostCopies">In one group.</param>
internal sealed class SequentialEstimator(DelayProfile? assumed, PhaseCorrection correction, int mostCopies) : IDownlinkEstimator
{
    private readonly SequentialRecursion?[] byPorts = new SequentialRecursion[2];
    private CarrierPilots pilots = null!;
    private float level;

    public double Estimate(CarrierPilots pilots)
    {
        this.pilots = pilots;
        var recursion = byPorts[pilots.Ports - 1] ??= new(new Eigenbasis(pilots.Ports * Nrs.PerSubframe, Correlation), correction);
        float noisePower = FrequencyModes.NoisePower(pilots), signalPower = SignalPower(noisePower);
        level = MathF.Sqrt(signalPower);
        int groups = (pilots.PresentCount + mostCopies - 1) / mostCopies;
        for (int antenna = 0; antenna < pilots.Antennas; antenna++)
        {
            for (int group = 0, first = 0; group < groups; group++)
            {
                int copies = ((group + 1) * pilots.PresentCount / groups) - (group * pilots.PresentCount / groups);
                first = EstimateGroup(recursion, antenna, first, copies, noisePower / signalPower);
            }
        }

        return 0;
    }

    public void GainsAt(int offsetMs, int antenna, int port, Span<Iq> gains, Span<Iq> slopes)
    {
        var own = pilots.Row(antenna, port)[((offsetMs - pilots.FirstMs) * Nrs.PerSubframe)..];
        slopes.Clear();
        for (int k = 0; k < gains.Length; k++)
        {
            float place = Math.Clamp((float)(k - pilots.FirstTone) / Nrs.ToneStep, 0, Nrs.PerSlot - 1);
            int below = Math.Min((int)place, Nrs.PerSlot - 2);
            Iq lower = own[below] + own[Nrs.PerSlot + below], upper = own[below + 1] + own[Nrs.PerSlot + below + 1];
            gains[k] = (lower + ((upper - lower) * (place - below))) * (level / 2);
        }
    }

    // The ports fade independently, and the two slots of a subframe alike.
    private Complex Correlation(int row, int column)
    {
        if (assumed is null || row / Nrs.PerSubframe != column / Nrs.PerSubframe)
        {
            return row == column ? 1 : 0;
        }

        double apartHz = ((row % Nrs.PerSlot) - (column % Nrs.PerSlot)) * Nrs.ToneStep * SubframeGrid.SpacingHz;
        return assumed.Powers.Zip(assumed.DelaysUs, (power, delayUs) => Complex.FromPolarCoordinates(power, -Math.Tau * apartHz * delayUs * 1e-6))
            .Aggregate(Complex.Add);
    }

    // Of one pilot, and at least what so many of them could show.
    private float SignalPower(float noisePower)
    {
        double energy = 0;
        for (int path = 0; path < pilots.Antennas * pilots.Ports; path++)
        {
            energy += IqMath.Energy(pilots.Row(path / pilots.Ports, path % pilots.Ports));
        }

        int count = Math.Max(1, pilots.PresentCount) * pilots.Antennas * pilots.Ports * Nrs.PerSubframe;
        return Math.Max((float)(energy / count) - noisePower, noisePower / MathF.Sqrt(count));
    }

    // Replaces the pilots by their estimates, at a power of 1. Returns the subframe after the group's last.
    private int EstimateGroup(SequentialRecursion recursion, int antenna, int first, int copies, float noisePower)
    {
        Span<Iq> copy = stackalloc Iq[pilots.Ports * Nrs.PerSubframe];
        int end = first;
        for (int added = 0; added < copies; end++)
        {
            if (pilots.Present[end])
            {
                Gather(antenna, end, copy);
                recursion.Add(copy, noisePower, isFirst: added++ == 0);
            }
        }

        for (int index = first; index < end; index++)
        {
            Gather(antenna, index, copy);
            recursion.Estimate(copy);
            for (int port = 0; port < pilots.Ports; port++)
            {
                copy.Slice(port * Nrs.PerSubframe, Nrs.PerSubframe).CopyTo(pilots.Row(antenna, port)[(index * Nrs.PerSubframe)..]);
            }
        }

        return end;
    }

    private void Gather(int antenna, int index, Span<Iq> copy)
    {
        for (int port = 0; port < pilots.Ports; port++)
        {
            pilots.Row(antenna, port).Slice(index * Nrs.PerSubframe, Nrs.PerSubframe).CopyTo(copy[(port * Nrs.PerSubframe)..]);
        }

        IqMath.Scale(copy, 1 / level);
    }
}
