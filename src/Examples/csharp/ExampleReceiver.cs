using System.Numerics;
using NbIotConformance;

namespace Example;

/// <summary>An NPRACH detector for FDD formats 0 and 1 (TS 36.211 10.1.6).</summary>
/// <remarks>
/// A preamble is a tone that hops from one symbol group to the next. A frequency offset turns its phase from group to group,
/// and a delay turns it from subcarrier to subcarrier. For each preamble, the detector finds both.
/// </remarks>
public sealed class ExampleReceiver : IReceiver
{
    private const int RateHz = 240_000;
    private const int Symbol = RateHz / 3750; // samples in one symbol
    private const int Symbols = 5; // symbols in one group, after its prefix
    private const int Band = 12; // subcarriers within which a preamble hops
    private const int Delays = 256; // delays tried across one symbol
    private const int LongPreamble = 4 * 8; // groups
    private const int Circle = 512; // steps of the phasor table; every angle used is a whole number of them
    private const double FalseAlarm = 1e-4; // a tenth of the limit of TS 36.104 8.5.3
    private const double Nearly = 0.9; // of the highest energy; in some cells two frequencies have the same
    private const double SymbolUs = 1e6 / 3750;
    private const double EarliestUs = -3.646; // delays one symbol apart look alike; this is where the range starts

    private static readonly Complex[] Phasors = [.. Enumerable.Range(0, Circle).Select(i => Complex.FromPolarCoordinates(1, -Math.Tau * i / Circle))];

    /// <inheritdoc/>
    public ReceiverInfo Info { get; } = new("example-csharp", "1.1", [UplinkChannel.Nprach], RateHz);

    /// <inheritdoc/>
    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        // More repetitions than 64 have a gap.
        if (request.Signal is not NprachConfig { Duplex: Duplex.Fdd, Repetitions: <= 64 } config
            || config.Format is not (NprachFormat.Format0 or NprachFormat.Format1))
        {
            reply.Decline("FDD formats 0 and 1 only, with up to 64 repetitions");
            return;
        }

        if (config.SegmentRepetitions < config.Repetitions)
        {
            reply.Decline("one satellite segment only, since each starts at a new phase");
            return;
        }

        int[][] hops = Hops(config);
        int groups = 4 * config.Repetitions;
        for (int bandStart = 0; bandStart < config.Subcarriers; bandStart += Band)
        {
            var tones = MeasureTones(request, config, bandStart);
            double limit = Threshold(request.Antennas, groups, config.Subcarriers) * groups * tones.Average(group => group.Average(Power));
            for (int first = 0; first < Band; first++)
            {
                var (peak, toaUs) = BestPeak(tones, hops[first], limit);
                if (peak > limit)
                {
                    reply.AddDetection(bandStart + first, Math.Round(toaUs, 3));
                }
            }
        }
    }

    private static Complex Phasor(int steps) => Phasors[steps & (Circle - 1)];

    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    // The subcarrier of each group, for each preamble of a band (TS 36.211 10.1.6.1), from the Gold sequence of clause 7.2.
    private static int[][] Hops(NprachConfig config)
    {
        int x1 = 1, x2 = config.CellId;
        int NextBits(int count)
        {
            int bits = 0;
            for (int n = 0; n < count; n++)
            {
                bits |= ((x1 ^ x2) & 1) << n;
                x1 = (x1 >> 1) | (((x1 ^ (x1 >> 3)) & 1) << 30);
                x2 = (x2 >> 1) | (((x2 ^ (x2 >> 1) ^ (x2 >> 2) ^ (x2 >> 3)) & 1) << 30);
            }

            return bits;
        }

        NextBits(1600);
        int[][] hops = [.. Enumerable.Range(0, Band).Select(_ => new int[4 * config.Repetitions])];
        for (int g = 0, f = 0; g < 4 * config.Repetitions; g += 4)
        {
            f = (f + ((NextBits(10) >> 1) % (Band - 1)) + 1) % Band;
            foreach (var (first, hop) in hops.Index())
            {
                hop[g] = g == 0 ? first : (first + f) % Band;
                hop[g + 1] = hop[g] ^ 1;
                hop[g + 2] = (hop[g + 1] + (Band / 2)) % Band;
                hop[g + 3] = hop[g + 2] ^ 1;
            }
        }

        return hops;
    }

    // The band's subcarriers in every group: [group][antenna x Band + subcarrier].
    private static Complex[][] MeasureTones(ReceiverRequest request, NprachConfig config, int bandStart)
    {
        int prefix = config.Format == NprachFormat.Format0 ? Symbol / 4 : Symbol;
        int lowest = config.SubcarrierOffset + bandStart - 24; // subcarrier k lies at (k + 1/2) x 3750 Hz
        var tones = new Complex[4 * config.Repetitions][];
        for (int g = 0; g < tones.Length; g++)
        {
            tones[g] = new Complex[request.Antennas * Band];
            for (int antenna = 0; antenna < request.Antennas; antenna++)
            {
                var group = request.Antenna(antenna)[((g * (prefix + (Symbols * Symbol))) + prefix)..];
                for (int n = 0; n < Symbol; n++)
                {
                    // The half subcarrier makes every second symbol the negative of the first.
                    Complex sum = group[n] - group[n + Symbol] + group[n + (2 * Symbol)] - group[n + (3 * Symbol)] + group[n + (4 * Symbol)];
                    for (int k = 0; k < Band; k++)
                    {
                        tones[g][(antenna * Band) + k] += sum * Phasor(((2 * (lowest + k)) + 1) * n * (Circle / 2 / Symbol));
                    }
                }
            }
        }

        return tones;
    }

    // Sums a preamble's groups by antenna and subcarrier, taking out a frequency offset of so many steps a group.
    private static Complex[] SumGroups(Complex[][] tones, int[] hop, int steps)
    {
        var sums = new Complex[tones[0].Length];
        for (int g = 0; g < hop.Length; g++)
        {
            for (int i = hop[g]; i < sums.Length; i += Band)
            {
                sums[i] += tones[g][i] * Phasor(steps * g);
            }
        }

        return sums;
    }

    // Searches frequency and delay together. Returns the highest peak over a limit, or that limit.
    private static (double Peak, double ToaUs) BestPeak(Complex[][] tones, int[] hop, double limit)
    {
        int frequencies = 2 * Math.Max(hop.Length, LongPreamble);
        var candidates = Enumerable.Range(0, frequencies).Select(frequency => SumGroups(tones, hop, frequency * Circle / frequencies)).ToList();

        // A long preamble visits each subcarrier several times, so the energy of its sums rules out all but a few frequencies.
        double leastEnergy = hop.Length >= LongPreamble ? Nearly * candidates.Max(sums => sums.Sum(Power)) : 0;
        (double Peak, double ToaUs) best = (limit, 0);
        foreach (var sums in candidates.Where(sums => sums.Sum(Power) >= leastEnergy))
        {
            // Every eighth delay comes within 0.7 of the peak, which saves most of the fine searches.
            if (BestDelay(sums, stride: 8).Peak >= 0.7 * best.Peak && BestDelay(sums, stride: 1) is var found && found.Peak > best.Peak)
            {
                best = found;
            }
        }

        return best;
    }

    // Finds the delay at which the subcarriers add in phase, and the power of that sum.
    private static (double Peak, double ToaUs) BestDelay(Complex[] sums, int stride)
    {
        (double Peak, int Delay) best = (-1, 0);
        for (int delay = 0; delay < Delays; delay += stride)
        {
            double peak = 0;
            for (int start = 0; start < sums.Length; start += Band)
            {
                var sum = Complex.Zero;
                for (int k = 0; k < Band; k++)
                {
                    sum += sums[start + k] * Phasor(-k * delay * (Circle / Delays));
                }

                peak += Power(sum);
            }

            best = peak > best.Peak ? (peak, delay) : best;
        }

        return (best.Peak, (((best.Delay * SymbolUs / Delays) - EarliestUs) % SymbolUs) + EarliestUs);
    }

    // In noise a peak follows a gamma law. The threshold shares the false alarms among all preambles, frequencies and delays.
    private static double Threshold(int antennas, int groups, int preambles)
    {
        double guesses = preambles * 2.0 * groups * 2 * Band;
        double level = Math.Log(guesses / FalseAlarm);
        for (int round = 0; round < 10; round++)
        {
            double series = 0, term = 1;
            for (int i = 1; i <= antennas; term *= level / i++)
            {
                series += term;
            }

            level = Math.Log(series * guesses / FalseAlarm);
        }

        return level;
    }
}
