using System.Numerics;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Tests.Phy.Npusch;

/// <summary>
/// TS 36.211 10.1.3 to 10.1.5 written out a second time, slowly and in double precision. It takes from the transmitter only the
/// interleaved bits and the tables of base sequences, which other tests compare with outside values.
/// </summary>
internal sealed class NpuschFormulas(NpuschConfig config, Func<int, int, byte[]> codeWordOfBlockAndRv)
{
    private readonly Npusch1Config? grant = config as Npusch1Config;
    private readonly int[] pilotSigns = Gold(35, 4096);

    private bool Narrow => config.SpacingHz == 3750;

    private int M => grant?.Tones ?? 1;

    private int Qm => (int)(grant?.Modulation ?? Modulation.Bpsk);

    private int S => grant is null ? 4 : M switch { 1 => 16, 3 => 8, 6 => 4, _ => 2 };

    private int[] PilotSymbols => grant is null ? (Narrow ? [0, 1, 2] : [2, 3, 4]) : (Narrow ? [4] : [3]);

    public Complex[] Samples(int rateHz)
    {
        var (symbols, endTs) = Symbols();
        int tsPerSample = 30_720_000 / rateHz;
        var samples = new Complex[endTs / tsPerSample];
        foreach (var (startTs, prefixTs, tones) in symbols)
        {
            for (int n = (startTs + tsPerSample - 1) / tsPerSample; n * tsPerSample < startTs + prefixTs + (Narrow ? 8192 : 2048); n++)
            {
                double t = ((n * tsPerSample) - startTs - prefixTs) / 30.72e6;
                for (int m = 0; m < M; m++)
                {
                    samples[n] += tones[m] * Turn(FrequencyHz(m) * t) / Math.Sqrt(M);
                }
            }
        }

        return samples;
    }

    private static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private static int[] Gold(int seed, int length)
    {
        int[] x1 = new int[length + 1631], x2 = new int[length + 1631];
        for (int n = 0; n < x1.Length; n++)
        {
            x1[n] = n < 31 ? (n == 0 ? 1 : 0) : x1[n - 28] ^ x1[n - 31];
            x2[n] = n < 31 ? (seed >> n) & 1 : x2[n - 28] ^ x2[n - 29] ^ x2[n - 30] ^ x2[n - 31];
        }

        return [.. Enumerable.Range(1600, length).Select(n => x1[n] ^ x2[n])];
    }

    private static int GoldByte(int seed, int index) => Gold(seed, 160).Skip(8 * index).Take(8).Select((bit, i) => bit << i).Sum();

    private double FrequencyHz(int m) => (config.FirstTone + m - (Narrow ? 24 : 6) + 0.5) * config.SpacingHz;

    private (List<(int StartTs, int PrefixTs, Complex[] Tones)>, int EndTs) Symbols()
    {
        int slotTs = Narrow ? 61_440 : 15_360, group = Narrow ? 1 : 2, slots = S * (grant?.ResourceUnits ?? 1);
        int copies = M == 1 ? 1 : Math.Min(4, (int)Math.Ceiling(config.Repetitions / 2.0));
        bool interleaved = config.Repetitions > (M == 1 ? 1 : 4);
        var blocks = Enumerable.Range(0, grant?.TransportBlocks ?? 1)
            .SelectMany(tb => Enumerable.Range(0, config.Repetitions / copies).Select(j => (tb, j)));
        List<(int, int, Complex[])> symbols = [];
        int now = 0, q = 0, unitSlot = 0;
        double psi = 0;
        foreach (var (tb, j) in interleaved ? blocks.OrderBy(block => block.j) : blocks)
        {
            q = interleaved ? q : 0;
            Complex[][]? data = null;
            int n = j * copies * slots;
            var groups = Enumerable.Range(0, slots).Chunk(group).SelectMany(pair => Enumerable.Repeat(pair, copies));
            foreach (int codeWordSlot in groups.SelectMany(pair => pair))
            {
                while (now % (296 * 30_720) >= 256 * 30_720 || MeetsNprach(now - (now % (group * slotTs)), group * slotTs, slotTs))
                {
                    now += group * slotTs;
                }

                var (frames, ns) = Math.DivRem(config.Slot + (now / slotTs), Narrow ? 5 : 20);
                int seed = (config.Rnti * 16_384) + ((config.Frame + frames) % 2 * 8192) + (ns / 2 * 512) + config.CellId;
                data ??= Precode(codeWordOfBlockAndRv(tb, 2 * ((((grant?.Rv ?? 0) / 2) + j) % 2)), seed);
                unitSlot = n % S == 0 ? ns : unitSlot;
                for (int l = 0, next = codeWordSlot * (7 - PilotSymbols.Length), startTs = now; l < 7; l++, q++)
                {
                    int prefixTs = Narrow ? 256 : l == 0 ? 160 : 144, lengthTs = prefixTs + (Narrow ? 8192 : 2048);
                    var tones = PilotSymbols.Contains(l) ? Pilot(n, ns, unitSlot, l - PilotSymbols[0]) : data[next++];
                    psi = q == 0 ? 0 : psi + (FrequencyHz(0) * lengthTs / 30.72e6);
                    symbols.Add((startTs, prefixTs, M > 1 ? tones : [tones[0] * Turn(psi + (q % 2 / (4.0 * Qm)))]));
                    startTs += lengthTs;
                }

                (now, n) = (now + slotTs, n + 1);
            }
        }

        return (symbols, now);
    }

    // 10.1.3.6, in microseconds and steps of 1.25 kHz, against every repetition of every occasion nearby.
    private bool MeetsNprach(int unitTs, int lengthTs, int slotTs) => config.NprachResources.Any(resource =>
    {
        var (width, repetitionUs, beforePause) = (int)resource.Format switch { 0 => (3, 5600, 64), 1 => (3, 6400, 64), _ => (1, 19_200, 16) };
        int own = Narrow ? 3 : 12;
        long fromUs = (config.Frame * 10_000L) + ((((long)config.Slot * slotTs) + unitTs) * 1000 / 30_720),
        toUs = fromUs + (lengthTs * 1000L / 30_720);
        var startsUs =
            from frame in Enumerable.Range((int)(fromUs / 10_000) - 700, 701)
            where (frame + 1024) % 1024 % (resource.PeriodMs / 10) == 0
            from repetition in Enumerable.Range(0, resource.Repetitions)
            select (frame * 10_000L) + (resource.StartMs * 1000) + (repetition * repetitionUs) + (repetition / beforePause * 40_000);
        return resource.SubcarrierOffset * width < (config.FirstTone + M) * own
            && config.FirstTone * own < (resource.SubcarrierOffset + resource.Subcarriers) * width
            && startsUs.Any(startUs => startUs < toUs && fromUs < startUs + repetitionUs);
    });

    private Complex[][] Precode(byte[] codeWord, int seed)
    {
        var symbols = codeWord.Zip(Gold(seed, codeWord.Length), (bit, c) => bit ^ c).Chunk(Qm).Select(b => Qm switch
        {
            1 => (1 - (2 * b[0])) * new Complex(1, 1) / Math.Sqrt(2),
            2 => new Complex(1 - (2 * b[0]), 1 - (2 * b[1])) / Math.Sqrt(2),
            _ => new Complex((1 - (2 * b[0])) * (1 + (2 * b[2])), (1 - (2 * b[1])) * (1 + (2 * b[3]))) / Math.Sqrt(10),
        });
        Complex Dft(Complex[] x, int k) => x.Select((value, i) => value * Turn(-(double)i * k / M)).Aggregate(Complex.Add) / Math.Sqrt(M);
        return [.. symbols.Chunk(M).Select(x => Enumerable.Range(0, M).Select(k => Dft(x, k)).ToArray())];
    }

    private Complex[] Pilot(int n, int ns, int unitSlot, int m)
    {
        int count = M switch { 1 => 16, 3 => 12, 6 => 14, _ => 30 };
        int u = grant is { GroupHopping: true }
            ? (GoldByte(config.CellId / count, M == 1 ? unitSlot : ns) + config.CellId + grant.GroupAssignment) % count
            : grant?.BaseSequence ?? (config.CellId % count);
        if (M == 1)
        {
            double walsh = Math.Pow(-1, BitOperations.PopCount((uint)(u & (n % 16))));
            int overlay = grant is null ? GoldByte(config.CellId, ns) % 3 : 0;
            return [Turn(1.0 / 8) * (1 - (2 * pilotSigns[n])) * walsh * Turn(overlay * m / 3.0)];
        }

        double alphaTurns = M == 6 && grant!.CyclicShift == 3 ? 4.0 / 6 : (double)grant!.CyclicShift / M;
        return [.. BaseSequences.Phases(M, u).ToArray().Select((phi, i) => Turn((alphaTurns * i) + (phi / 8.0)))];
    }
}
