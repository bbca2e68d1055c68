using static System.FormattableString;

namespace NbIotConformance.Simulation.Channels;

/// <summary>The steps that the bring-ups of all channels share. Ranges of delay, offset and level are those of the robustness suite.</summary>
public static class CommonSteps
{
    /// <summary>Ample on one antenna without fading. Much more would let a receiver decode what leaks from the wrong subcarrier.</summary>
    public const double EasySnrDb = 15;

    // A step that tests combining is run where a good receiver may still lose some trials.
    public const double CombiningErrorRate = 0.15;

    // Cell 0 makes many sequences trivial, and few stations have it.
    public const string Common = "antennas=1; snrDb=15; signal.cellId=145; propagation.delayUs=0";

    /// <summary>The cell of the standard's rows, for a receiver that was written for those alone.</summary>
    public static readonly Step CellOfRows = new("cellId", "signal.cellId=0") { IsOfRows = true };

    public static readonly Step RntiOfRows = new("rnti", "signal.rnti=1") { IsOfRows = true };

    public static readonly Step TwoAntennas = new("antennas", "antennas=2");
    public static readonly Step LessSignal = new("snrDb", "snrDb=6") { IsHarder = true };
    public static readonly Step MoreSignal = new("snrDb", "snrDb=30");

    public static readonly Step[] Antennas =
    [
        TwoAntennas,
        new("antennas", "impairments.antennaImbalanceDb=40", "antennas=2") { Title = "a signal on the first antenna only" },
        new("antennas", "impairments.antennaImbalanceDb=-40; snrDb=-25", "antennas=2") { Title = "a signal on the second antenna only" },
    ];

    public static readonly Step[] Levels = [.. Each("impairments.gainDb", "-10 10 -20 20 -40 40")];

    public static Step MoreRepetitions(int repetitions, double snrDb, string limit) =>
        new("repetitions", Invariant($"signal.repetitions={repetitions}; snrDb={snrDb}; {limit}"))
        {
            Title = Invariant($"repetitions {repetitions} at {snrDb} dB, where the easiest burst is too weak"),
        };

    /// <summary>At an SNR where hardly any transmission decodes alone. Delivering every block on its fourth gives a throughput of 0.25.</summary>
    public static Step Retransmissions(double snrDb) =>
        new("harqTransmissions", Invariant($"harqTransmissions=4; fading=per-block; snrDb={snrDb}; limits.throughput=0.2"))
        {
            Title = $"4 transmissions at {Numbers.Show(snrDb)} dB, where one is too weak",
        };

    /// <summary>A step with the keys under which it is tried if its own will not do.</summary>
    public static Step OrGiven(this Step step, params IEnumerable<string> givens) =>
        step with { Or = [.. givens.Select(given => new Step(step.Key, step.Change, given))] };

    public static IEnumerable<Step> Each(string key, string values, string given = "") =>
        values.Split(' ').Select(value => new Step(key.Split('.')[^1], $"{key}={value}", given));
}
