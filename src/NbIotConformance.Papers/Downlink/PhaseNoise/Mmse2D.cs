using System.Numerics;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>What the 2-D MMSE estimator is told.</summary>
/// <param name="Profile">Gives the correlation in frequency.</param>
/// <param name="DopplerHz">Gives the correlation in time.</param>
/// <param name="Phase">Its interference counts as noise.</param>
/// <param name="CommonPhase">Whether the correlation in time includes that of the common phase error (equation 12).</param>
/// <param name="Blocks">How many resource blocks are estimated together. It divides the carrier's.</param>
internal sealed record Mmse2DSettings(DelayProfile Profile, double DopplerHz, WienerPhase Phase, bool CommonPhase, int Blocks)
{
    public ChannelModel Model => new(Profile, DopplerHz);

    /// <summary>R_T, between every two symbols.</summary>
    public double[][] InTime()
    {
        var symbols = Enumerable.Range(0, Carrier.Symbols);
        double Between(int first, int second) =>
            Model.InTime(Phase.Carrier.TimeOf(first) - Phase.Carrier.TimeOf(second)) * (CommonPhase ? Phase.CommonCorrelation(first, second) : 1);
        return [.. symbols.Select(first => symbols.Select(second => Between(first, second)).ToArray())];
    }

    /// <summary>The variance of a least-squares estimate on a pilot: the paper's mu sigma squared.</summary>
    public double PilotNoise(double noisePower) => (noisePower + Phase.InterferenceShare) / Phase.Carrier.PilotPower;

    /// <summary>The pilots of a port, for each run of subcarriers that is estimated together.</summary>
    public IEnumerable<(int FirstSubcarrier, Element[] Pilots)> Bands(int port)
    {
        int width = Blocks * Carrier.SubcarriersPerBlock;
        return Phase.Carrier.Pilots[port].GroupBy(pilot => pilot.Subcarrier / width).Select(band => (band.Key * width, band.ToArray()));
    }
}

/// <summary>The 2-D MMSE estimate of the channel times the common phase error (Wang, Jalloul and Gomaa, equations 6 to 13).</summary>
/// <remarks>R_F has one dimension for each tap, so the filter gives the taps of each symbol, and the subcarriers follow from them.</remarks>
internal sealed class Mmse2D(Mmse2DSettings settings) : IGridEstimator
{
    private readonly Carrier carrier = settings.Phase.Carrier;
    private readonly TapBasis basis = new(settings.Phase.Carrier, settings.Profile);
    private (double NoisePower, Band[] Bands) design = (double.NaN, []);

    public void Estimate(Reception reception, Grid channel)
    {
        if (design.NoisePower != reception.NoisePower)
        {
            design = (reception.NoisePower, Design(reception.NoisePower));
        }

        foreach (var band in design.Bands)
        {
            for (int antenna = 0; antenna < reception.Received.Planes; antenna++)
            {
                Filter(band, reception, antenna, channel);
            }
        }
    }

    private void Filter(Band band, Reception reception, int antenna, Grid channel)
    {
        int count = settings.Profile.Taps, width = settings.Blocks * Carrier.SubcarriersPerBlock;
        Span<Iq> observed = stackalloc Iq[band.Pilots.Length];
        Span<Iq> taps = stackalloc Iq[count];
        for (int i = 0; i < observed.Length; i++)
        {
            observed[i] = reception.OnPilot(antenna, band.Port, band.Pilots[i]);
        }

        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            for (int tap = 0; tap < count; tap++)
            {
                taps[tap] = IqMath.Correlate(observed, band.Weights[(symbol * count) + tap]);
            }

            basis.Expand(taps, channel.Row((antenna * carrier.Ports) + band.Port, symbol).Slice(band.FirstSubcarrier, width), band.FirstSubcarrier);
        }
    }

    private Band[] Design(double noisePower)
    {
        var (profile, inTime, inFrequency) = (settings.Profile, settings.InTime(), settings.Model.InFrequency(carrier));
        double pilotNoise = settings.PilotNoise(noisePower);
        return [.. Enumerable.Range(0, carrier.Ports)
            .SelectMany(port => settings.Bands(port).Select(band => BandOf(port, band.FirstSubcarrier, band.Pilots)))];

        Band BandOf(int port, int firstSubcarrier, Element[] pilots)
        {
            var solver = new HermitianSolver(pilots.Length);
            for (int i = 0; i < pilots.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    solver[i, j] = (inTime[pilots[i].Symbol][pilots[j].Symbol] * inFrequency(pilots[i].Subcarrier, pilots[j].Subcarrier))
                        + (i == j ? pilotNoise : 0);
                }
            }

            solver.Factor(pilots.Length);
            Iq[] WeightsOf(int symbol, int tap)
            {
                Complex[] cross =
                    [.. pilots.Select(at =>
                        profile.Powers[tap] * inTime[at.Symbol][symbol] * ChannelModel.TapResponse(profile, tap, carrier.Tone(at.Subcarrier)))];
                solver.Solve(cross);
                return [.. cross.Select(weight => (Iq)weight)];
            }

            return new(port, firstSubcarrier, pilots,
                [.. Enumerable.Range(0, Carrier.Symbols * profile.Taps).Select(i => WeightsOf(i / profile.Taps, i % profile.Taps))]);
        }
    }

    // Weights are conjugated, with one row for each tap of each symbol.
    private sealed record Band(int Port, int FirstSubcarrier, Element[] Pilots, Iq[][] Weights);
}
