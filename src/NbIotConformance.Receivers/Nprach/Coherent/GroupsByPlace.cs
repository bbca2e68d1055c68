using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The groups of each segment of each preamble, sorted by their place in the hop band. It follows the occasion's cell.</summary>
internal sealed class GroupsByPlace(Occasion occasion, SearchSpace space)
{
    private readonly int[] groups = new int[occasion.Format.HopBand * occasion.Groups];
    private readonly int[] ends = new int[occasion.Format.HopBand * space.Segments * occasion.Format.HopBand];
    private int cellId = -1;

    /// <summary>The groups, counted from the segment's first, and for each place where its run of them ends.</summary>
    public void Get(int preamble, int segment, out ReadOnlySpan<int> sorted, out ReadOnlySpan<int> placeEnds)
    {
        if (cellId != occasion.CellId)
        {
            Sort();
        }

        int band = occasion.Format.HopBand, row = (preamble % band * space.Segments) + segment;
        sorted = groups.AsSpan(row * space.SegmentGroups, space.SegmentGroups);
        placeEnds = ends.AsSpan(row * band, band);
    }

    // A counting sort, in which each place's start moves on until it is that place's end.
    private void Sort()
    {
        cellId = occasion.CellId;
        int band = occasion.Format.HopBand, length = space.SegmentGroups;
        Array.Clear(ends);
        for (int row = 0; row < band * space.Segments; row++)
        {
            var places = occasion.Places(row / space.Segments).Slice(row % space.Segments * length, length);
            var next = ends.AsSpan(row * band, band);
            foreach (int place in places)
            {
                next[place]++;
            }

            for (int place = 0, start = 0; place < band; place++)
            {
                (next[place], start) = (start, start + next[place]);
            }

            for (int group = 0; group < length; group++)
            {
                groups[(row * length) + next[places[group]]++] = group;
            }
        }
    }
}
