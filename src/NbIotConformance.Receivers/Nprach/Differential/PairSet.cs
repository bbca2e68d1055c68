using MathNet.Numerics.Statistics;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>The pairs of groups whose products the differential detector adds up.</summary>
/// <remarks>
/// A frequency offset cancels only between pairs that are equally far apart in time, so a pair across a pause cannot join the others.
/// The extended combinations add the pairs that are two groups apart, and double the phase of neighbours to match.
/// </remarks>
internal sealed class PairSet
{
    private readonly Occasion occasion;

    public PairSet(Occasion occasion, bool extended)
    {
        this.occasion = occasion;
        double[] originsS = occasion.OriginsS;
        double groupS = originsS[1] - originsS[0];
        RunGroups = Enumerable.Range(0, occasion.Groups).TakeWhile(group => originsS[group] - originsS[0] < (group + 0.01) * groupS).Count();
        Reach = extended && RunGroups > 2 ? 2 : 1;
        Count = occasion.Groups / RunGroups * Enumerable.Range(1, Reach).Sum(distance => RunGroups - distance);
        LongestHop = Reach * (occasion.Format.HopBand - 1);
        Bridges = [.. from run in Enumerable.Range(1, (occasion.Groups / RunGroups) - 1)
                      let last = (run * RunGroups) - 1
                      group last by Math.Round((originsS[last + 1] - originsS[last]) * 1e6) into pause
                      select pause.ToArray()];
    }

    /// <summary>The groups that are sent back to back.</summary>
    public int RunGroups { get; }

    /// <summary>c_max: the greatest distance within a pair, in groups.</summary>
    public int Reach { get; }

    public int Count { get; }

    /// <summary>The vector v has a place for every hop from minus this to plus this.</summary>
    public int LongestHop { get; }

    /// <summary>The groups that are followed by a pause, in one set for each length of pause.</summary>
    public int[][] Bridges { get; }

    /// <summary>The r.m.s. spread of the hops that a preamble of any cell makes, in subcarriers.</summary>
    public double HopSpread()
    {
        // Cell 0 stands for all, so that a threshold does not depend on which cell came first.
        var places = new int[occasion.Groups];
        return Enumerable.Range(0, occasion.Format.HopBand).Average(first =>
        {
            NprachHopping.Fill(occasion.Format, cellId: 0, first, places);
            return (from distance in Enumerable.Range(1, Reach)
                    from index in Enumerable.Range(0, places.Length)
                    where (index % RunGroups) + distance < RunGroups
                    select (double)(places[index + distance] - places[index]) * Reach / distance).PopulationStandardDeviation();
        });
    }

    /// <summary>Builds the vector v from one antenna's group sums, and returns the energy of the products in it.</summary>
    public double Multiply(ReadOnlySpan<Iq> sums, ReadOnlySpan<int> places, Span<Iq> byHop)
    {
        byHop.Clear();
        double energy = 0;
        for (int distance = 1; distance <= Reach; distance++)
        {
            int factor = Reach / distance;
            for (int run = 0; run < sums.Length; run += RunGroups)
            {
                for (int group = run; group + distance < run + RunGroups; group++)
                {
                    var product = sums[group] * sums[group + distance].Conjugate();
                    float power = product.Power;
                    byHop[LongestHop + (factor * (places[group + distance] - places[group]))] +=
                        factor == 2 && power > 0 ? product * product * (1 / MathF.Sqrt(power)) : product;
                    energy += power;
                }
            }
        }

        return energy;
    }

    /// <summary>Builds a vector v from the pairs across one set of <see cref="Bridges"/>, scaled to the noise of the main one.</summary>
    public void Bridge(int[] groups, ReadOnlySpan<Iq> sums, ReadOnlySpan<int> places, Span<Iq> byHop)
    {
        byHop.Clear();
        float scale = MathF.Sqrt((float)Count / groups.Length);
        foreach (int group in groups)
        {
            byHop[LongestHop + places[group + 1] - places[group]] += sums[group] * sums[group + 1].Conjugate() * scale;
        }
    }
}
