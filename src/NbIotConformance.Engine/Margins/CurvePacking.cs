using System.IO.Compression;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>Stores the trials of a search in about a byte each. <see cref="SearchRecord.Outcomes"/> gives the layout.</summary>
public static class CurvePacking
{
    private const int MostStrata = 64;
    private const long MostTrials = 4 * MarginSearch.MostTrials, HighestNumber = long.MaxValue / 2, MostDraws = int.MaxValue;

    /// <summary>The curve behind a stored margin. Null if it has no record, or one that no search could have left.</summary>
    public static StratifiedCurve? Unpack(Margin margin, RateCheck check)
    {
        if (margin.Record is not { Draws.Count: > 0 and <= MostStrata } record || record.Draws.Any(count => count is < 1 or > MostDraws)
            || margin.Curve.Any(point => point.Trials is < 1 or > MostTrials) || margin.Curve.Sum(point => point.Trials) > MostTrials
            || margin.Curve.Zip(margin.Curve.Skip(1)).Any(pair => !(pair.First.SnrDb < pair.Second.SnrDb)))
        {
            return null;
        }

        try
        {
            var packed = new MemoryStream(Convert.FromBase64String(record.Outcomes));
            using var reader = new BinaryReader(new BufferedStream(new ZLibStream(packed, CompressionMode.Decompress)));
            var curve = new StratifiedCurve(check, record.Draws);
            return margin.Curve.All(point => TryRead(reader, curve.At(point.SnrDb), point.Trials, check)) ? curve : null;
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or IOException)
        {
            return null;
        }
    }

    internal static SearchRecord Pack(StratifiedCurve curve)
    {
        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new ZLibStream(packed, CompressionLevel.Optimal))))
        {
            foreach (var outcomes in curve.Points.SelectMany(point => point.Strata).Select(stratum => stratum.Outcomes))
            {
                var steps = outcomes.Select((outcome, index) => outcome.Number - (index == 0 ? 0 : outcomes[index - 1].Number));
                long[] values =
                    [outcomes.Count, .. steps, .. outcomes.Select(outcome => outcome.Errors), .. outcomes.Select(outcome => outcome.Units)];
                Array.ForEach(values, writer.Write7BitEncodedInt64);
            }
        }

        return new SearchRecord([.. curve.Draws], Convert.ToBase64String(packed.ToArray()));
    }

    private static bool TryRead(BinaryReader reader, StratifiedPoint point, long trials, RateCheck check)
    {
        foreach (var stratum in point.Strata)
        {
            long count = reader.Read7BitEncodedInt64(), number = 0;
            if (count < 1 || count > trials - point.Trials)
            {
                return false;
            }

            long[] Column() => [.. Enumerable.Range(0, (int)count).Select(_ => reader.Read7BitEncodedInt64())];
            long[] steps = Column(), errors = Column(), units = Column();
            for (int i = 0; i < count; i++)
            {
                if (steps[i] < Math.Min(i, 1) || steps[i] > HighestNumber - number || !check.CanCount(errors[i], units[i]))
                {
                    return false;
                }

                number += steps[i];
                stratum.Add(new TrialOutcome(number, (int)errors[i], (int)units[i]));
            }
        }

        var numbers = point.Strata.SelectMany(stratum => stratum.Outcomes).Select(outcome => outcome.Number);
        return numbers.Distinct().Count() == trials;
    }
}
