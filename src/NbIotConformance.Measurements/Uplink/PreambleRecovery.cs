using System.Numerics;
using MathNet.Numerics.Statistics;
using NbIotConformance.Measurements.Activity;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Recovers an FDD preamble of one format. Each symbol group is one tone. Their hops give the cell and the place in the hop band, and
/// their phases some of the band's place in the carrier (TS 36.211 V19.3.0 10.1.6).
/// </summary>
internal sealed class PreambleRecovery
{
    private const int Cells = 504, MostRepetitions = 128, RateHz = 120_000, BandHz = 45_000;

    // The groups on which the time and the frequency are fitted.
    private const int TimingGroups = 12, PhaseGroups = 32;

    // A group's tone holds this share of its power beyond the noise, and this much of the first groups' power. Silence has less than that.
    private const double LeastPurity = 0.7, LeastLevel = 0.3;

    // Each group's tone must stand this far out of the noise, for the choice of its subcarrier to be sure.
    private const double LeastGroupSnr = 16;

    // What a real transmitter's errors leave of the evidence in the phases, and the share of the power that they must explain.
    private const double HighestGroupSnr = 50, LeastCoherence = 0.75, FrequencySpreadHz = 8;

    private readonly Recording recording;
    private readonly Region region;
    private readonly PreambleFormat format;
    private readonly NprachConfig longest;
    private readonly FrequencyPeak peak = new();
    private readonly double centreHz, groupS;
    private readonly int groupSamples;

    public PreambleRecovery(Recording recording, Region region, PreambleFormat format, double centreHz)
    {
        (this.recording, this.region, this.format, this.centreHz) = (recording, region, format, centreHz);
        longest = new NprachConfig { Format = format.Format, Subcarriers = format.HopBand, Repetitions = MostRepetitions };
        (groupS, groupSamples) = ((double)format.GroupTs / BasicTime.TsPerSecond, format.GroupTs / BasicTime.TsPerSample(RateHz));
    }

    private int PerRepetition => format.GroupsPerRepetition;

    private double GroupNoise => region.NoiseDensity / groupS;

    public Recovery? Recover()
    {
        int timingGroups = Math.Min(TimingGroups, (int)Math.Round(region.Seconds / groupS / PerRepetition) * PerRepetition);
        if (timingGroups == 0 || Acquire(timingGroups) is not var (startS, combHz, level) || level < LeastGroupSnr * GroupNoise)
        {
            return null;
        }

        var groups = Follow(startS, combHz, level);
        int repetitions = groups.Count / PerRepetition;
        if (groups.Count % PerRepetition != 0 || !BitOperations.IsPow2(repetitions) || groups.Average(group => group.Purity) < LeastPurity)
        {
            return null;
        }

        var hops = Hops([.. groups.Select(group => group.Tone)]);
        var classes = hops.Count == 0 ? [] : FitPhases(groups, startS, combHz, level);
        if (classes.Count == 0)
        {
            return null;
        }

        startS += classes[0].DelayS;
        double endS = startS + GroupStartS(groups.Count - 1) + groupS, nextS = startS + GroupStartS(groups.Count);
        bool? isSilentBefore = IsSilent(startS - groupS, startS - recording.StartS, combHz, level);
        bool? isSilentAfter = nextS > endS + groupS && nextS + groupS > recording.EndS && endS < recording.EndS + (1.0 / BandHz) ? null
            : IsSilent(nextS, recording.EndS - nextS, combHz, level);
        return isSilentBefore == false || isSilentAfter == false || !Hypotheses(repetitions, hops, classes).Any() ? null
            : new(startS, Hypotheses(repetitions, hops, classes)) { Power = level, IsSurrounded = isSilentBefore == true && isSilentAfter == true };
    }

    private double GroupStartS(int group) =>
        ((double)NprachLayout.RepetitionStartTs(longest, group / PerRepetition) / BasicTime.TsPerSecond) + (group % PerRepetition * groupS);

    // The start at which each group is most like one tone, the frequency of one subcarrier, and the groups' power.
    private (double StartS, double CombHz, double Level)? Acquire(int groups)
    {
        const int MostStarts = 200;
        var edge = recording.FindEdge(region, centreHz, BandHz, isStart: true);
        var band = recording.Read(centreHz, RateHz, edge.EarliestS - groupS, edge.LatestS + ((groups + 1) * groupS));
        List<(double Turns, double Power)> Tones(double start) =>
            [.. Enumerable.Range(0, groups)
                .Select(group => peak.Of(band.Samples.AsSpan((int)Math.Round(start) + (group * groupSamples), groupSamples)))];
        double Merit(double start) => Tones(start).Sum(tone => tone.Power);
        int span = (int)((edge.LatestS - edge.EarliestS) * RateHz), step = Math.Max(groupSamples / 32, span / MostStarts);
        double best = Enumerable.Range(0, (span / step) + 2).Select(i => groupSamples + ((i - 0.5) * step)).MaxBy(Merit);
        best = Peak.Near(best, Merit, step, step / 2.0);

        var tones = Tones(best);
        var comb =
            tones.Aggregate(Complex.Zero, (sum, tone) => sum + Complex.FromPolarCoordinates(1, Math.Tau * tone.Turns * RateHz / format.SpacingHz));
        double level = tones.Select(tone => tone.Power).Median() / groupSamples / groupSamples;
        return comb.Magnitude < 0.8 * groups ? null : (band.StartS + (best / RateHz), centreHz + (comb.Phase / Math.Tau * format.SpacingHz), level);
    }

    // The strongest subcarrier of a group, counted from the comb's frequency, with its phase at the group's start.
    private Group Strongest(ReadOnlySpan<Iq> samples)
    {
        int symbolSamples = RateHz / format.SpacingHz;
        Span<Iq> folded = stackalloc Iq[symbolSamples];
        Span<Iq> tone = stackalloc Iq[symbolSamples];
        for (int n = 0; n < samples.Length; n++)
        {
            folded[n % symbolSamples] += samples[n] * (1f / groupSamples);
        }

        Group best = default;
        for (int k = -format.HopBand; k <= format.HopBand; k++)
        {
            IqMath.FillTone(tone, (double)k / symbolSamples);
            var value = IqMath.Correlate(folded, tone);
            best = value.Power > best.Value.Power ? new(k, value, 0) : best;
        }

        double beyondNoise = (IqMath.Energy(samples) / groupSamples) - (region.NoiseDensity * RateHz);
        return best with { Purity = best.Value.Power / Math.Max(best.Value.Power, beyondNoise) };
    }

    // Every group up to the first that is not there.
    private List<Group> Follow(double startS, double combHz, double level)
    {
        var groups = new List<Group>();
        for (int first = 0; first <= MostRepetitions * PerRepetition; first += PerRepetition)
        {
            double fromS = startS + GroupStartS(first);
            var band = recording.Read(combHz, RateHz, fromS, fromS + ((PerRepetition + 0.1) * groupS));
            for (int i = 0; i < PerRepetition; i++)
            {
                var group = Strongest(band.Samples.AsSpan(i * groupSamples, groupSamples));
                if (group.Value.Power < LeastLevel * level || fromS + ((i + 0.5) * groupS) > recording.EndS)
                {
                    return groups;
                }

                groups.Add(group);
            }
        }

        return [];
    }

    // Null where the capture is cut to the burst. A sliver of a group shows nothing, and does not count as silence.
    private bool? IsSilent(double fromS, double roomS, double combHz, double level)
    {
        const double LeastShare = 0.1;
        double share = Math.Min(1, roomS / groupS);
        return Math.Abs(roomS) < 0.5 / BandHz ? null : share > LeastShare
            && Strongest(recording.Read(combHz, RateHz, fromS, fromS + (1.1 * groupS)).Samples.AsSpan(0, groupSamples)).Value.Power
                < LeastLevel * level * share * share;
    }

    // The places of the first group in the hop band, and the cells, that give these subcarriers.
    private List<(int First, int Cell)> Hops(int[] tones)
    {
        var (found, places) = (new List<(int, int)>(), new int[tones.Length]);
        bool Gives(int cell, int first, int groups)
        {
            NprachHopping.Fill(format, cell, first, places.AsSpan(0, groups));
            return Enumerable.Range(0, groups).All(group => places[group] - first == tones[group] - tones[0]);
        }

        foreach (int first in Enumerable.Range(0, format.HopBand).Where(first => Gives(0, first, PerRepetition)))
        {
            found.AddRange(Enumerable.Range(0, Cells)
                .Where(cell => Gives(cell, first, Math.Min(tones.Length, 3 * PerRepetition)) && Gives(cell, first, tones.Length))
                .Select(cell => (first, cell)));
        }

        return found;
    }

    // Each group starts at the same phase. In format 0 it does not last a whole number of periods, so the phases show the first group's
    // subcarrier modulo 4. The likeliest come first.
    private List<PhaseFit> FitPhases(List<Group> groups, double startS, double combHz, double level)
    {
        const int DelaySteps = 96;
        int used = Math.Min(PhaseGroups, groups.Count), classes = format.GroupTs % format.SymbolTs == 0 ? 1 : 4;
        double snr = Math.Min(HighestGroupSnr, level / GroupNoise), symbolS = 1.0 / format.SpacingHz;
        double deviationHz = double.Hypot(FrequencySpreadHz, 0.45 / (groupS * Math.Sqrt(level / GroupNoise * Math.Min(TimingGroups, used))));
        double Coherence(int subcarrier, double delayS, double restHz) => groups.Take(used).Select((group, i) =>
        {
            double toneHz = (subcarrier + group.Tone - groups[0].Tone + 0.5) * format.SpacingHz;
            double prefixS = (double)format.PrefixTs / BasicTime.TsPerSecond;
            double combFromCarrierHz = (subcarrier - groups[0].Tone + 0.5) * format.SpacingHz;
            return group.Value * Iq.FromTurns((toneHz * (prefixS + delayS)) + ((combFromCarrierHz - restHz) * i * groupS));
        }).Chunk(2 * PerRepetition).Sum(part => part.Aggregate((sum, value) => sum + value).Power / part.Length) / (used * level);

        var fits = Enumerable.Range(0, classes).Select(subcarrier =>
        {
            double Evidence(double delayS, double restHz) =>
                (snr * used * Coherence(subcarrier, delayS, restHz)) - (Math.Pow(restHz / deviationHz, 2) / 2);
            var (delayS, restHz) = Enumerable.Range(-DelaySteps / 2, DelaySteps)
                .SelectMany(step => Enumerable.Range(-4, 9).Select(i => (DelayS: step * symbolS / DelaySteps, Hz: i * deviationHz)))
                .MaxBy(point => Evidence(point.DelayS, point.Hz));
            for (int round = 0; round < 4; round++)
            {
                restHz = Peak.Near(restHz, hz => Evidence(delayS, hz), deviationHz / 2);
                delayS = Peak.Near(delayS, seconds => Evidence(seconds, restHz), symbolS / DelaySteps / 2);
            }

            double firstHz = combHz + restHz + (groups[0].Tone * format.SpacingHz);
            return new PhaseFit(subcarrier, classes, delayS, firstHz, Evidence(delayS, restHz), Coherence(subcarrier, delayS, restHz));
        }).OrderByDescending(fit => fit.Evidence).ToList();
        return fits[0].Coherence < LeastCoherence ? [] : fits.FindAll(fit => fit.Evidence >= fits[0].Evidence - TrackedBurst.Margin);
    }

    // Only the sum of the resource's offset and the preamble shows, and the preamble modulo the hop band. The smallest resource comes first.
    private IEnumerable<Hypothesis> Hypotheses(int repetitions, List<(int First, int Cell)> hops, List<PhaseFit> classes)
    {
        var resources = (from bands in Enumerable.Range(1, 4)
                         from offset in Enumerable.Range(0, format.CarrierSubcarriers)
                         let resource = longest with { Repetitions = repetitions, Subcarriers = bands * format.HopBand, SubcarrierOffset = offset }
                         where NprachRules.Check(resource) is null
                         select resource).ToList();
        var (spacingHz, hopBand, half, mirrored) = (format.SpacingHz, format.HopBand, format.CarrierSubcarriers / 2, recording.Mirrored);
        return from resource in resources
               from band in Enumerable.Range(0, resource.Subcarriers / hopBand)
               from hop in hops
               let preamble = (band * hopBand) + hop.First
               let subcarrier = resource.SubcarrierOffset + preamble - half
               from fit in classes
               where (subcarrier - fit.Subcarrier) % fit.Modulus == 0
               select new Hypothesis(
                   new SignalSpec(resource with { CellId = hop.Cell }) { Preamble = preamble }, mirrored,
                   fit.FirstHz - ((subcarrier + 0.5) * spacingHz));
    }

    private readonly record struct Group(int Tone, Iq Value, double Purity);

    private sealed record PhaseFit(int Subcarrier, int Modulus, double DelayS, double FirstHz, double Evidence, double Coherence);
}
