using System.Numerics.Tensors;

namespace NbIotConformance.Measurements.Activity;

/// <summary>Finds all regions of a capture in one pass, holding about a second of its spectra at a time.</summary>
internal static class RegionFinder
{
    // Each search keeps the regions that start in one stride. It sees a little before, and after it more than the longest unbroken burst.
    private const double StrideS = 0.6, BeforeS = 0.03, AfterS = 0.45;

    /// <summary>In time order.</summary>
    /// <param name="reader">The stretch of the capture.</param>
    /// <param name="progress">Is told the share that is done.</param>
    public static List<Region> Find(CellReader reader, Action<double> progress)
    {
        var floor = new NoiseFloor(reader);
        long CellsIn(double seconds) => (long)Math.Ceiling(seconds / reader.CellS);
        List<Region> regions = [.. floor.SteadySignals()];
        List<float[]> rows = [];
        long firstRow = 0;
        for (long start = 0; start < reader.Cells; start += CellsIn(StrideS))
        {
            int passed = (int)Math.Max(0, start - CellsIn(BeforeS) - firstRow);
            var spare = new Stack<float[]>(rows.Take(passed));
            rows.RemoveRange(0, passed);
            firstRow += passed;
            long end = Math.Min(reader.Cells, start + CellsIn(StrideS) + CellsIn(AfterS));
            while (firstRow + rows.Count < end)
            {
                var row = spare.TryPop(out var used) ? used : new float[floor.Powers.Length];
                reader.Read(firstRow + rows.Count, row);
                TensorPrimitives.Divide(row, floor.Powers, row);
                rows.Add(row);
            }

            // A region at the border may start on either side of it, by each search's own account.
            var (fromS, toS) = (reader.TimeS(start), end == reader.Cells ? double.MaxValue : reader.TimeS(start + CellsIn(StrideS)));
            var earlier = regions.FindAll(region => !region.IsSteady && region.EndS > fromS - BeforeS);
            regions.AddRange(new RegionSearch(reader, floor.Powers, rows, firstRow).Find()
                .Where(region => region.StartS < toS && (region.StartS >= fromS || !earlier.Exists(known => IsSame(known, region)))));
            progress((double)end / reader.Cells);
            if (end == reader.Cells)
            {
                break;
            }
        }

        return [.. regions.OrderBy(region => region.StartS)];
    }

    private static bool IsSame(Region known, Region region) =>
        known.SharesBandWith(region) && known.EndS > region.StartS && known.StartS < region.EndS;
}
