using System.Numerics;
using System.Runtime.CompilerServices;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Solves linear equations over GF(2) whose right sides are noisy, by ordered statistics: the surest independent equations give a solution,
/// and the others say whether one or two of those were wrong.
/// </summary>
internal sealed class LinearDecoder
{
    // So many spare equations are asked about so many of the least sure chosen ones.
    private const int JudgeWords = 4, Judges = 64 * JudgeWords, Suspects = 160;

    private readonly int unknowns, words, equations;
    private readonly ulong[] matrix;
    private readonly float[] soft;

    public LinearDecoder(int unknowns, int equations)
    {
        (this.unknowns, this.equations, words) = (unknowns, equations, WordsFor(unknowns));
        (matrix, soft) = (new ulong[(equations + unknowns) * words], new float[equations]);
    }

    public static int WordsFor(int unknowns) => (unknowns + 63) / 64;

    /// <summary>Adds one row to another. Rows are a few words long, too short for a library's call to pay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Xor(Span<ulong> sum, ReadOnlySpan<ulong> row)
    {
        int word = 0;
        for (; word + Vector<ulong>.Count <= sum.Length; word += Vector<ulong>.Count)
        {
            (new Vector<ulong>(sum[word..]) ^ new Vector<ulong>(row[word..])).CopyTo(sum[word..]);
        }

        for (; word < sum.Length; word++)
        {
            sum[word] ^= row[word];
        }
    }

    /// <summary>The row of an equation, for the caller to fill. They must be numbered from the surest down.</summary>
    /// <param name="equation">Its number.</param>
    /// <param name="rightSide">log P(0) / P(1) of the sum of its unknowns.</param>
    public Span<ulong> Add(int equation, float rightSide)
    {
        soft[equation] = rightSide;
        return Row(equation);
    }

    /// <summary>The unknowns, one to a byte, or null if the equations do not fix them all. It can be called once.</summary>
    public byte[]? Solve()
    {
        // Rows for the unknowns themselves undergo the same changes of variable, until each variable is the right side of one equation.
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            Flip(Row(equations + unknown), unknown);
        }

        var (chosen, spare) = Eliminate();
        if (chosen.Count < unknowns)
        {
            return null;
        }

        var sides = new ulong[words];
        chosen.Where(pivot => soft[pivot.Equation] < 0).ToList().ForEach(pivot => Flip(sides, pivot.Variable));
        foreach (int variable in WrongSides(sides, chosen[Math.Max(0, unknowns - Suspects)..], spare[..Math.Min(Judges, spare.Count)]))
        {
            Flip(sides, variable);
        }

        return [.. Enumerable.Range(0, unknowns).Select(unknown => (byte)Parity(Row(equations + unknown), sides))];
    }

    private static void Flip(Span<ulong> row, int bit) => row[bit >> 6] ^= 1UL << bit;

    private static ulong BitOf(ReadOnlySpan<ulong> row, int bit) => (row[bit >> 6] >> bit) & 1;

    private static int Parity(ReadOnlySpan<ulong> row, ReadOnlySpan<ulong> values)
    {
        ulong sum = 0;
        for (int word = 0; word < row.Length; word++)
        {
            sum ^= row[word] & values[word];
        }

        return BitOperations.PopCount(sum) & 1;
    }

    private Span<ulong> Row(int index) => matrix.AsSpan(index * words, words);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (List<(int Equation, int Variable)> Chosen, List<int> Spare) Eliminate()
    {
        var (chosen, spare) = (new List<(int, int)>(), new List<int>());
        var (taken, change) = (new ulong[words], new ulong[words]);
        for (int equation = 0; equation < equations; equation++)
        {
            var row = Row(equation);
            int word = 0;
            while (word < words && (row[word] & ~taken[word]) == 0)
            {
                word++;
            }

            if (word == words)
            {
                spare.Add(equation);
                continue;
            }

            // Earlier rows hold only variables that are taken, so they do not change.
            int variable = (64 * word) + BitOperations.TrailingZeroCount(row[word] & ~taken[word]);
            row.CopyTo(change);
            Flip(change, variable);
            Flip(taken, variable);
            chosen.Add((equation, variable));
            for (int at = (equation + 1) * words; at < matrix.Length; at += words)
            {
                if (((matrix[at + word] >> variable) & 1) != 0)
                {
                    Xor(matrix.AsSpan(at, words), change);
                }
            }
        }

        return (chosen, spare);
    }

    // The none, one or two right sides whose change leaves the least contradiction.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] WrongSides(ulong[] sides, List<(int Equation, int Variable)> suspects, List<int> judges)
    {
        // The first column is that of the contradictions, and the last that of no change.
        var columns = new ulong[(suspects.Count + 2) * JudgeWords];
        Span<ulong> Column(int index) => columns.AsSpan((index + 1) * JudgeWords, JudgeWords);
        for (int judge = 0; judge < judges.Count; judge++)
        {
            var row = Row(judges[judge]);
            Column(-1)[judge >> 6] |= Parity(row, sides) == (soft[judges[judge]] < 0 ? 1 : 0) ? 0 : 1UL << judge;
            for (int suspect = 0; suspect < suspects.Count; suspect++)
            {
                Column(suspect)[judge >> 6] |= BitOf(row, suspects[suspect].Variable) << judge;
            }
        }

        float[] weights = [.. judges.Select(judge => Math.Abs(soft[judge]))];
        float[] prices = [.. suspects.Select(suspect => Math.Abs(soft[suspect.Equation])), 0];
        (int First, int Second, float Cost) best = (0, 0, float.MaxValue);
        for (int first = suspects.Count; first >= 0; first--)
        {
            for (int second = suspects.Count; second > first || second == suspects.Count; second--)
            {
                float cost = prices[first] + prices[second];
                for (int word = 0; word < JudgeWords && cost < best.Cost; word++)
                {
                    ulong wrong = columns[word] ^ columns[((first + 1) * JudgeWords) + word] ^ columns[((second + 1) * JudgeWords) + word];
                    for (; wrong != 0 && cost < best.Cost; wrong &= wrong - 1)
                    {
                        cost += weights[(64 * word) + BitOperations.TrailingZeroCount(wrong)];
                    }
                }

                best = cost < best.Cost ? (first, second, cost) : best;
            }
        }

        return [.. ((int[])[best.First, best.Second]).Where(index => index < suspects.Count).Select(index => suspects[index].Variable)];
    }
}
