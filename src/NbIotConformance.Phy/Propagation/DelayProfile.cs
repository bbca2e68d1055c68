using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Propagation;

/// <summary>A tapped delay line. Delays rise from 0, and the powers sum to 1.</summary>
public sealed class DelayProfile
{
    private DelayProfile(string name, double[] delaysNs, double[] powersDb, double directDb = double.NegativeInfinity)
    {
        double total = powersDb.Sum(Decibels.ToPower) + Decibels.ToPower(directDb);
        Name = name;
        DelaysUs = [.. delaysNs.Select(delayNs => delayNs / 1000)];
        DirectPower = Decibels.ToPower(directDb) / total;
        Powers = [.. powersDb.Select(db => Decibels.ToPower(db) / total)];
        Powers[0] += DirectPower;
        StrongestTapUs = DelaysUs[Array.IndexOf(powersDb, powersDb.Max())];
    }

    /// <summary>One tap that does not fade (TS 36.104 V19.2.0 B.1).</summary>
    public static DelayProfile Awgn { get; } = new("awgn", [0], [0]);

    /// <summary>TS 36.104 V19.2.0 Table B.2-1.</summary>
    public static DelayProfile Epa { get; } = new("epa", [0, 30, 70, 90, 110, 190, 410], [0, -1, -2, -3, -8, -17.2, -20.8]);

    /// <summary>TS 36.104 V19.2.0 Table B.2-2.</summary>
    public static DelayProfile Eva { get; } =
        new("eva", [0, 30, 150, 310, 370, 710, 1090, 1730, 2510], [0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9]);

    /// <summary>TS 36.104 V19.2.0 Table B.2-3.</summary>
    public static DelayProfile Etu { get; } =
        new("etu", [0, 50, 120, 200, 230, 500, 1600, 2300, 5000], [-1, -1, -1, 0, 0, 0, -3, -5, -7]);

    /// <summary>COST 207 typical urban, 12 taps, alternative setting.</summary>
    public static DelayProfile TypicalUrban { get; } = new(
        "tu", [0, 100, 300, 500, 800, 1100, 1300, 1700, 2300, 3100, 3200, 5000], [-4, -3, 0, -2.6, -3, -5, -7, -5, -6.5, -8.6, -11, -10]);

    /// <summary>ITU-R M.1225 pedestrian channel B.</summary>
    public static DelayProfile PedestrianB { get; } = new("pedb", [0, 200, 800, 1200, 2300, 3700], [0, -0.9, -4.9, -8, -7.8, -23.9]);

    /// <summary>One Rayleigh tap, for which most error rates have a closed form.</summary>
    public static DelayProfile Flat { get; } = new("flat", [0], [0]);

    /// <summary>TS 36.108 V18.4.0 Table D.2.1.1-2.</summary>
    public static DelayProfile NtnTdlA100 { get; } = new("ntn-tdla100", [0, 110, 285], [0, -4.7, -6.5]);

    /// <summary>TS 36.108 V18.4.0 Table D.2.1.1-3. Its first tap is Rician, with K = 8.3 dB.</summary>
    public static DelayProfile NtnTdlC5 { get; } = new("ntn-tdlc5", [0, 60], [-8.9, -21.5], directDb: -0.6);

    public static IReadOnlyList<DelayProfile> All { get; } = [Awgn, Epa, Eva, Etu, TypicalUrban, PedestrianB, Flat, NtnTdlA100, NtnTdlC5];

    public string Name { get; }

    public double[] DelaysUs { get; }

    public double[] Powers { get; }

    /// <summary>The part of the first tap's power that a direct ray brings.</summary>
    public double DirectPower { get; }

    public int Taps => Powers.Length;

    public bool Fades => this != Awgn;

    /// <summary>The delay against which timing is judged (TS 36.104 8.5.3.2); the earliest, where taps tie.</summary>
    public double StrongestTapUs { get; }

    public override string ToString() => Name;
}
