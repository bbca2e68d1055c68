using System.Numerics;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>A transport block and the scrambler's seed that explain a code word.</summary>
/// <param name="Payload">Packed.</param>
/// <param name="Rv">Of the first code word.</param>
/// <param name="Seed">c_init of the first code word, less what was taken out before.</param>
/// <param name="Evidence">The log of the odds against random bits fitting as well.</param>
internal sealed record SolvedBlock(byte[] Payload, int Rv, int Seed, double Evidence);

/// <summary>
/// Finds the payload and the scrambler's seed of a code word together. CRC, turbo code, rate matching, interleaving and scrambling are all
/// linear, so every received bit is a sum of payload bits and bits of c_init. It keeps its storage, so it is for one thread.
/// </summary>
/// <remarks>
/// Short blocks, and those whose systematic bits were not sent, are solved whole. In a long block a few wrong bits would spoil that,
/// so the code's local checks give the seed first, and the turbo decoder does the rest.
/// </remarks>
internal sealed class BlockSolver
{
    // c_init (TS 36.211 V19.3.0 10.1.3.1) holds the cell in 9 bits, the slot and the frame's parity in 5, and the RNTI in 16.
    public const int CellBits = 9, ClockBits = 5, SeedBits = 30, ClockMask = ((1 << ClockBits) - 1) << CellBits;

    private const int LongestWholeBits = 600, FewestChecks = 70, UsedChecks = 300, SpareEquations = 300, LongestCodeWord = 10 * 144 * 4;

    // The whole solution mends two errors, and is not tried if many more are expected.
    private const double MostExpectedErrors = 4;

    // A doubt of this size remains however clean the bits are: the signal may not be what it is taken for.
    private const double LeastDoubt = 1e-3;

    // For each bit of the Gold sequence, the bits of c_init that it is the sum of, besides a constant.
    private static readonly uint[] SeedMasks = MakeSeedMasks();

    private readonly NpuschLayout layout;
    private readonly float[][] codeWords;
    private readonly TurboDecoder turbo = new() { Iterations = 8 };
    private readonly ReceivedBit[] bits;
    private int[]? bySureness;

    /// <param name="layout">Gives the resource units and the modulation.</param>
    /// <param name="codeWords">
    /// Soft bits of one code word, or of two with different redundancy versions. Each is descrambled with a guess of its seed, and the guesses
    /// differ from the truth alike, except perhaps in the slot and parity.
    /// </param>
    public BlockSolver(NpuschLayout layout, float[][] codeWords) =>
        (this.layout, this.codeWords, bits) = (layout, codeWords, new ReceivedBit[codeWords.Length * layout.CodeWordBits]);

    private int Unknowns => SeedBits + ((codeWords.Length - 1) * ClockBits);

    /// <summary>The first bits of the sequence that a seed adds to that of seed 0.</summary>
    public static int SequenceOf(int seed, int length) =>
        Enumerable.Range(0, length).Sum(bit => (BitOperations.PopCount(SeedMasks[bit] & (uint)seed) & 1) << bit);

    /// <summary>The best solution for one size and first redundancy version, however poor.</summary>
    public SolvedBlock? Solve(int payloadBits, int rv)
    {
        int blockBits = payloadBits + Crc24.Length;
        Place(blockBits, rv);
        var checks = TurboEquations.Checks(bits, blockBits);
        if (SeedFrom(checks) is { } seed && Decode(seed, blockBits) is { } block)
        {
            return Rated(block, seed, rv, Unknowns);
        }

        return payloadBits <= LongestWholeBits || checks.Count < FewestChecks ? SolveWhole(payloadBits, rv) : null;
    }

    /// <summary>The same where the guesses of the seed are right.</summary>
    /// <param name="payloadBits">The size.</param>
    /// <param name="rv">Of the first code word.</param>
    /// <param name="guessedBits">How many bits of the seed were chosen among, in trying such guesses.</param>
    public SolvedBlock? Decode(int payloadBits, int rv, int guessedBits)
    {
        Place(payloadBits + Crc24.Length, rv);
        return Decode(0, payloadBits + Crc24.Length) is { } block ? Rated(block, 0, rv, guessedBits) : null;
    }

    private static uint[] MakeSeedMasks()
    {
        var masks = new uint[LongestCodeWord];
        byte[] constant = new byte[masks.Length], sequence = new byte[masks.Length];
        new GoldSequence(0).Fill(constant);
        for (int unknown = 0; unknown < SeedBits; unknown++)
        {
            new GoldSequence(1 << unknown).Fill(sequence);
            for (int bit = 0; bit < masks.Length; bit++)
            {
                masks[bit] |= (uint)(sequence[bit] ^ constant[bit]) << unknown;
            }
        }

        return masks;
    }

    private static ulong Packed(ReadOnlySpan<byte> unknowns)
    {
        ulong packed = 0;
        for (int bit = 0; bit < unknowns.Length; bit++)
        {
            packed |= (ulong)unknowns[bit] << bit;
        }

        return packed;
    }

    private static float Descrambled(ReceivedBit bit, ulong seed) => (BitOperations.PopCount(bit.Seed & seed) & 1) == 0 ? bit.Soft : -bit.Soft;

    private static double ErrorChance(float soft) => 1 / (1 + Math.Exp(Math.Abs(soft)));

    // Says which coded bit each received one is. The second code word has clock bits of its own.
    private void Place(int blockBits, int rv)
    {
        int length = layout.CodeWordBits;
        int[] coded = [.. Enumerable.Range(0, TurboEncoder.CodedBits(blockBits))], matched = new int[length], sent = new int[length];
        for (int word = 0; word < codeWords.Length; word++)
        {
            RateMatcher.Select<int>(coded, (rv + (2 * word)) % 4, matched);
            ChannelInterleaver.Interleave<int>(layout, matched, sent);
            for (int i = 0; i < length; i++)
            {
                ulong mask = SeedMasks[i], ownClock = (mask & ~(ulong)ClockMask) | ((mask & ClockMask) << (SeedBits - CellBits));
                bits[(word * length) + i] = new(sent[i], word == 0 ? mask : ownClock, codeWords[word][i]);
            }
        }
    }

    private ulong? SeedFrom(List<(ulong Seed, float Soft)> checks)
    {
        if (checks.Count < Unknowns)
        {
            return null;
        }

        var surest = checks.OrderByDescending(check => Math.Abs(check.Soft)).Take(UsedChecks).ToList();
        var decoder = new LinearDecoder(Unknowns, surest.Count);
        foreach (var (equation, check) in surest.Index())
        {
            decoder.Add(equation, check.Soft)[0] = check.Seed;
        }

        return decoder.Solve() is { } seed ? Packed(seed) : null;
    }

    private byte[]? Decode(ulong seed, int blockBits)
    {
        var (coded, block) = (new float[TurboEncoder.CodedBits(blockBits)], new byte[blockBits]);
        foreach (var bit in bits)
        {
            coded[bit.Coded] += Descrambled(bit, seed);
        }

        return turbo.Decode(coded, block) ? block : null;
    }

    private SolvedBlock? SolveWhole(int payloadBits, int rv)
    {
        // The first word of a row holds the seed. Equations that are sure fix its unused bits.
        int unknowns = 64 + payloadBits, unused = 64 - Unknowns;
        bySureness ??= [.. Enumerable.Range(0, bits.Length).OrderByDescending(i => Math.Abs(bits[i].Soft)).ThenBy(i => (uint)i * 2654435761)];
        if (bySureness.Take(payloadBits + Unknowns).Sum(i => ErrorChance(bits[i].Soft)) > MostExpectedErrors)
        {
            return null;
        }

        var generator = TurboEquations.Generator(payloadBits);
        int used = Math.Min(bits.Length, payloadBits + (payloadBits / 4) + SpareEquations);
        var decoder = new LinearDecoder(unknowns, unused + used);
        for (int equation = 0; equation < unused; equation++)
        {
            decoder.Add(equation, 1e6f)[0] = 1UL << (Unknowns + equation);
        }

        for (int i = 0; i < used; i++)
        {
            var bit = bits[bySureness[i]];
            var row = decoder.Add(unused + i, bit.Soft);
            generator[bit.Coded].CopyTo(row);
            row[0] = bit.Seed;
        }

        if (decoder.Solve() is not { } solution)
        {
            return null;
        }

        byte[] block = [.. solution.AsSpan(64), .. new byte[Crc24.Length]];
        Crc24.Attach(block);
        return Rated(block, Packed(solution.AsSpan(0, Unknowns)), rv, Unknowns);
    }

    // Each bit that agrees doubles the odds against chance, and each unknown halves them. A wrong solution matters only if the right one
    // was missed, which clean bits rule out.
    private SolvedBlock Rated(byte[] block, ulong seed, int rv, int seedBits)
    {
        int payloadBits = block.Length - Crc24.Length;
        var (coded, payload) = (new byte[TurboEncoder.CodedBits(block.Length)], new byte[payloadBits / 8]);
        TurboEncoder.Encode(block, coded);
        Bits.Pack(block.AsSpan(0, payloadBits), payload);
        double evidence = (bits.Length - payloadBits - seedBits) * Math.Log(2), doubt = LeastDoubt;
        foreach (var bit in bits)
        {
            evidence -= SoftDecisions.LogSum(0, Descrambled(bit, seed) * ((2 * coded[bit.Coded]) - 1));
            doubt += ErrorChance(bit.Soft);
        }

        return new(payload, rv, (int)(seed & ((1 << SeedBits) - 1)), evidence - Math.Log(Math.Min(1, doubt)));
    }
}
