using System.Runtime.InteropServices;
using NbIotConformance.Captures.Storage;
using static System.Buffers.Binary.BinaryPrimitives;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>Notices packet headers in a file that was taken for bare samples: a few words that stay, or count up, at a fixed distance.</summary>
internal sealed class RecurringHeader
{
    private const int LookedBytes = 1 << 19;
    private const int ShortestPeriod = 8, FewestRepeats = 4, MostRepeats = 24;

    // Packets too long to recur in those bytes are known by a word at the very start of the file.
    private const int LongestPacketBytes = 1 << 22, FirstWords = 8, ComparedWords = 1024;

    // In words of 32 bits. A counter is looked for only at the start of the file, since it can have any value.
    private const int LongestHeader = 32, CounterWithin = 16;

    // The chance that bare samples hold such a run somewhere.
    private const double FalseAlarmRate = 1e-4;

    private readonly uint[] words;
    private readonly Dictionary<uint, (int Count, int Last)> seen = [];
    private readonly List<(int At, int Period)> repeats = [];

    // The chance that two words are equal.
    private readonly double collisionRate;

    private RecurringHeader(ReadOnlySpan<byte> bytes)
    {
        words = MemoryMarshal.Cast<byte, uint>(bytes).ToArray();
        for (int at = 0; at < words.Length; at++)
        {
            ref var value = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, words[at], out bool isKnown);
            if (isKnown && words[at] != 0 && at - value.Last >= ShortestPeriod && value.Count < FewestRepeats)
            {
                repeats.Add((value.Last, at - value.Last));
            }

            value = (value.Count + 1, at);
        }

        collisionRate = seen.Sum(value => value.Key == 0 ? 0 : Math.Pow((double)value.Value.Count / words.Length, 2));
    }

    /// <summary>A warning, or null.</summary>
    /// <param name="file">The samples.</param>
    /// <param name="slotBytes">Half a millisecond of them, if the rate is known. A noiseless burst repeats its pilots at that distance.</param>
    public static string? Check(ByteRegion file, double? slotBytes)
    {
        var bytes = file.Peek(0, LookedBytes);

        // A header whose length is no multiple of 4 comes back into step after two or four packets.
        var periods = ((int[])[0, 2]).SelectMany(shift => new RecurringHeader(bytes.AsSpan(Math.Min(shift, bytes.Length))).Periods());
        foreach (int period in periods.Select(words => words * sizeof(uint)).Concat(LongPeriods(file)))
        {
            if (slotBytes is not { } slot || Math.IEEERemainder(period, slot) != 0)
            {
                return Invariant($"Packet headers, perhaps: a few bytes recur every {period} bytes, and are being read as samples. ")
                    + "Save the samples without them, or as VITA 49 or SigMF. If they are samples after all, give --skip-bytes 0.";
            }
        }

        return null;
    }

    // In bytes. The header that the user has skipped counts, since it may be only the first of many.
    private static IEnumerable<int> LongPeriods(ByteRegion samples)
    {
        const int Shortest = LookedBytes / FewestRepeats;
        var file = samples with { Start = 0, Length = samples.Start + samples.Length };
        int looked = (int)Math.Min(LongestPacketBytes + (2 * LongestHeader * sizeof(uint)), file.Length / 2);
        byte[] bytes = looked < Shortest ? [] : file.Peek(0, looked);
        uint[] Head(long at) => MemoryMarshal.Cast<byte, uint>(file.Peek(at, ComparedWords * sizeof(uint))).ToArray();
        uint[] first = bytes.Length > 0 ? Head(0) : [];
        foreach (int word in Enumerable.Range(0, Math.Min(FirstWords, first.Length)).Where(word => first[word] != 0))
        {
            // Its first return must be the period, so the word is rare among the samples.
            int period = bytes.AsSpan((word + 1) * sizeof(uint)).IndexOf(bytes.AsSpan(word * sizeof(uint), sizeof(uint))) + sizeof(uint);
            List<uint[]> later = period < Shortest / 2 ? []
                : [.. Enumerable.Range(1, FewestRepeats).Select(packet => Head((long)packet * period)).Where(head => head.Length == ComparedWords)];

            // Samples that repeat as a whole agree far beyond a header's length.
            int Steady() => first.Index().Count(each => each.Item != 0 && later.TrueForAll(head => head[each.Index] == each.Item));
            if (later.Count > 1 && later.TrueForAll(head => head[word] == first[word]) && Steady() <= LongestHeader)
            {
                yield return period;
            }
        }
    }

    private IEnumerable<int> Periods()
    {
        // Samples that repeat as a whole offer a candidate at every word, and one refusal of a period stands for all.
        var refused = new HashSet<int>();
        foreach (var (at, period) in repeats.Concat(Counters()))
        {
            if (!refused.Contains(period) && IsUnlikelyRun(at, period))
            {
                if (IsShort(at, period))
                {
                    yield return period;
                }

                refused.Add(period);
            }
        }
    }

    private IEnumerable<(int At, int Period)> Counters()
    {
        for (int at = 0; at < CounterWithin; at++)
        {
            for (int period = ShortestPeriod; at + ((FewestRepeats - 1) * period) < words.Length; period++)
            {
                if (words[at] != words[at + period] && Progresses(at, period, FewestRepeats))
                {
                    yield return (at, period);
                }
            }
        }
    }

    private int RepeatsOf(int at, int period) => Math.Min(MostRepeats, 1 + ((words.Length - 1 - at) / period));

    private bool IsUnlikelyRun(int at, int period)
    {
        int count = RepeatsOf(at, period);
        if (count < FewestRepeats || !Progresses(at, period, count))
        {
            return false;
        }

        double chance = words[at] == words[at + period]
            ? Math.Pow((double)(seen[words[at]].Count - count + 1) / words.Length, count - 1)
            : Math.Pow(Math.Max(collisionRate, 1.0 / words.Length), count - 2);
        return chance * CounterWithin * words.Length / FewestRepeats < FalseAlarmRate;
    }

    // Silence between the headers stays too, and does not count.
    private bool IsShort(int at, int period)
    {
        int count = RepeatsOf(at + period, period);
        int steady = Enumerable.Range(at, period).Count(word => words[word + period] != 0 && Progresses(word, period, count));
        return steady <= Math.Min(LongestHeader, period / 2);
    }

    // In equal steps, in either byte order.
    private bool Progresses(int at, int period, int count)
    {
        bool little = true, big = true;
        for (int i = 2, word = at + (2 * period); i < count && (little || big); i++, word += period)
        {
            var (first, second, third) = (words[word - (2 * period)], words[word - period], words[word]);
            little &= third - second == second - first;
            big &= ReverseEndianness(third) - ReverseEndianness(second) == ReverseEndianness(second) - ReverseEndianness(first);
        }

        return little || big;
    }
}
