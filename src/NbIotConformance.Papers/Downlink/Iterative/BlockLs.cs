using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>
/// Least squares on each subcarrier (Kadrija, Simko and Rupp, equation 12). Without feedback it interpolates linearly between the pilots.
/// </summary>
internal sealed class BlockLs : IGridEstimator
{
    // Soft symbols near 0 leave a subcarrier without pilots undetermined; this keeps its estimate finite.
    private const float Loading = 1e-4f;

    private readonly NormalEquations sums;
    private readonly int[] knots;
    private readonly Between[] places;

    public BlockLs(Carrier carrier)
    {
        // Over a subframe, both ports have their pilots on the same subcarriers.
        sums = new NormalEquations(carrier);
        knots = [.. carrier.Pilots[0].Select(pilot => pilot.Subcarrier).Distinct().Order()];
        places = Between.Knots(knots, carrier.Subcarriers);
    }

    /// <summary>The subcarriers of which an estimate from pilots alone is the weighted sum.</summary>
    public IEnumerable<(int Subcarrier, double Weight)> WeightsOf(int subcarrier) =>
        places[subcarrier].Weights().Select(part => (knots[part.Knot], part.Weight));

    public void Estimate(Reception reception, Grid channel)
    {
        sums.Sum(reception);
        for (int path = 0; path < channel.Planes; path++)
        {
            if (reception.HasFeedback)
            {
                Solve(path, channel.Row(path));
            }
            else
            {
                Interpolate(path, channel.Row(path));
            }
        }
    }

    private void Solve(int path, Span<Iq> estimate)
    {
        int port = path % 2;
        ReadOnlySpan<Iq> ownEnergy = sums.Gram(port, port), otherEnergy = sums.Gram(1 - port, 1 - port), cross = sums.Gram(1, 0);
        ReadOnlySpan<Iq> own = sums.Matched(path), other = sums.Matched(path ^ 1);
        for (int k = 0; k < estimate.Length; k++)
        {
            float mine = ownEnergy[k].I + Loading, theirs = otherEnergy[k].I + Loading;
            var overlap = port == 1 ? cross[k] : cross[k].Conjugate();
            estimate[k] = ((own[k] * theirs) - (overlap * other[k])) * (1 / ((mine * theirs) - overlap.Power));
        }
    }

    private void Interpolate(int path, Span<Iq> estimate)
    {
        Span<Iq> observed = stackalloc Iq[knots.Length];
        for (int i = 0; i < knots.Length; i++)
        {
            observed[i] = sums.Matched(path)[knots[i]] * (1 / sums.Gram(path % 2, path % 2)[knots[i]].I);
        }

        for (int k = 0; k < estimate.Length; k++)
        {
            estimate[k] = places[k].Of(observed);
        }
    }
}
