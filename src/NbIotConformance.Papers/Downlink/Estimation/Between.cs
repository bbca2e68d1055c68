namespace NbIotConformance.Papers.Downlink.Estimation;

/// <summary>Where a place lies between two knots of a linear interpolation. Beyond the outer knots their value is held.</summary>
/// <param name="Before">The index of a knot.</param>
/// <param name="After">The index of the next.</param>
/// <param name="Part">The weight of the second.</param>
internal readonly record struct Between(int Before, int After, float Part)
{
    /// <summary>One for each of the places 0 to <paramref name="count"/> - 1, given two or more rising knots.</summary>
    public static Between[] Knots(int[] knots, int count) =>
    [
        .. Enumerable.Range(0, count).Select(place =>
        {
            int before = Math.Clamp(Array.FindLastIndex(knots, knot => knot <= place), 0, knots.Length - 2);
            return new Between(before, before + 1, Math.Clamp((float)(place - knots[before]) / (knots[before + 1] - knots[before]), 0, 1));
        }),
    ];

    public Iq Of(ReadOnlySpan<Iq> values) => (values[Before] * (1 - Part)) + (values[After] * Part);

    public IEnumerable<(int Knot, double Weight)> Weights() => [(Before, 1 - Part), (After, Part)];
}
