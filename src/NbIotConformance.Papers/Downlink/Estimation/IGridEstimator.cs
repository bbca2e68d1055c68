using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Estimation;

/// <summary>A downlink channel estimator. It sees a reception and its own settings, never the truth. An instance is for one thread.</summary>
internal interface IGridEstimator
{
    /// <summary>Writes its estimate of every path.</summary>
    void Estimate(Reception reception, Grid channel);
}

/// <summary>What a receiver has of one subframe.</summary>
internal sealed class Reception(Carrier carrier, int antennas)
{
    public Grid Received { get; } = new(antennas, carrier.Subcarriers);

    /// <summary>What each port is believed to have sent: the reference signals, and on the data elements 0 or fed-back symbols.</summary>
    public Grid Known { get; } = new(carrier.Ports, carrier.Subcarriers);

    public bool HasFeedback { get; set; }

    /// <summary>Of the thermal noise on one element. Every method of these papers takes it as known.</summary>
    public double NoisePower { get; set; }

    /// <summary>Counts the repetitions of one transmission from 0.</summary>
    public int Copy { get; set; }

    /// <summary>The least-squares estimate on a port's pilot.</summary>
    public Iq OnPilot(int antenna, int port, Element pilot) => Received[antenna, pilot] * Known[port, pilot].Conjugate() * (1 / carrier.PilotPower);
}
