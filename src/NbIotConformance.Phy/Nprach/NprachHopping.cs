using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Phy.Nprach;

/// <summary>The frequency hopping of TS 36.211 V19.3.0 10.1.6.1, within one hop band.</summary>
public static class NprachHopping
{
    /// <summary>Writes the place in the band of each symbol group, for the preamble that starts at <paramref name="first"/>.</summary>
    public static void Fill(PreambleFormat format, int cellId, int first, Span<int> places)
    {
        int band = format.HopBand;
        var gold = new GoldSequence(cellId);
        int f = 0;
        for (int i = 0; i < places.Length; i++)
        {
            if (i % format.ContiguousGroups != 0)
            {
                places[i] = FixedHop(format, i, places[i - 1]);
                continue;
            }

            // f(t) takes bits 10t + 1 to 10t + 9. f(0) selects no subcarrier, but it is a term of f(1).
            f = (f + ((gold.Next(10) >> 1) % (band - 1)) + 1) % band;
            int random = (first + f) % band;
            places[i] = (format.ContiguousGroups, i % 8) switch
            {
                _ when i == 0 => first,

                // Every second TDD repetition hops in the opposite direction to the one before.
                (2, 4) => (random / 2 * 2) + (places[i - 4] % 2 == 0 ? 1 : 0),
                (2, 6) => (random % 6) + (places[i - 4] < 6 ? 6 : 0),
                _ => random,
            };
        }
    }

    private static int FixedHop(PreambleFormat format, int i, int previous) => (format.ContiguousGroups, i % format.GroupsPerRepetition) switch
    {
        (6, 2 or 4) => previous / 3 % 2 == 0 ? previous + 3 : previous - 3,
        (6, 3) or (4, 2) or (2, 3) or (3, 4 or 5) => (previous + (format.HopBand / 2)) % format.HopBand,
        _ => previous ^ 1,
    };
}
