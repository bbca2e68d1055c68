using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Recovers the grant and the payload of NPUSCH format 1 from its demodulated slots.</summary>
internal sealed class DataRecovery(TrackedBurst burst, IReadOnlyList<Identity> known)
{
    /// <summary>A solution needs these odds against chance, as a logarithm. A few hundred are tried.</summary>
    public const double LeastEvidence = 18.5;

    // Repetitions are combined until a modulation symbol has this SNR.
    private const double AmpleSnr = 25;

    // No bit is surer than this, so that one bad symbol cannot outweigh a code word.
    private const float SurestBit = 30;

    // A wrong grant that shares some code words with the true one explains at most half of the burst.
    private const double LeastMeanGain = 0.72, LeastPartGain = 0.45, LeastPilotGain = 0.6;

    private readonly NpuschTransmitter transmitter = new();
    private readonly Burst sent = new();

    private Npusch1Config Shape => (Npusch1Config)burst.Lock.Shape;

    /// <summary>Every way to make up this many slots of resource units, repetitions and blocks. One block comes first.</summary>
    public static IEnumerable<Npusch1Config> Splits(Npusch1Config shape, int slots) =>
        from blocks in (int[])[1, 2]
        from units in TransportBlockSizes.ResourceUnits
        let repetitions = slots / (blocks * units * new NpuschLayout(shape).SlotsPerUnit)
        let sizes = TransportBlockSizes.Allowed(shape.Tones, shape.Modulation, units)
        let grant = shape with { TransportBlocks = blocks, ResourceUnits = units, Repetitions = repetitions, TbsBits = sizes.FirstOrDefault() }
        where NpuschRules.Check(grant) is null && new NpuschLayout(grant).Slots == slots
        select grant;

    /// <summary>The solutions that explain the whole burst, each with its evidence.</summary>
    public IEnumerable<(Recovery Recovery, double Evidence)> Solutions()
    {
        burst.Equalise();
        return from split in Splits(Shape, burst.Slots)
               from solved in known.Count > 0 ? WithKnownSeeds(split) : Solve(split)
               where solved.Block.Evidence >= LeastEvidence
               let recovery = Confirm(solved.Grant, solved.Block.Payload)
               where recovery is not null
               select (recovery, solved.Block.Evidence);
    }

    private static IEnumerable<(int Size, int Rv)> Codings(Npusch1Config split) =>
        from rv in (int[])[0, 2]
        from size in TransportBlockSizes.Allowed(split.Tones, split.Modulation, split.ResourceUnits)
        select (size, rv);

    // A grant at 15 kHz starts with a subframe.
    private static IEnumerable<Npusch1Config> Clocks(Npusch1Config split) =>
        from frame in (int[])[0, 1]
        from slot in split.SpacingHz == 15_000 ? Enumerable.Range(0, 10).Select(subframe => 2 * subframe) : Enumerable.Range(0, 5)
        select split with { Frame = frame, Slot = slot };

    private IEnumerable<(Npusch1Config Grant, SolvedBlock Block)> Solve(Npusch1Config split)
    {
        // Runs differ only in the clock bits of their seeds, so under the right clock they add up the most.
        var runs = SoftRuns(split, block: 0, new Iq(1, 0));
        var guess = runs.Count <= 2 ? split
            : Clocks(split).MaxBy(clock => Combined(clock, runs).Sum(word => TensorPrimitives.SumOfSquares<float>(word)))!;
        var solver = new BlockSolver(new NpuschLayout(split), Combined(guess, runs));
        foreach (var (size, rv) in Codings(split))
        {
            if (solver.Solve(size, rv) is { } block)
            {
                int seed = block.Seed ^ new NpuschLayout(guess).ScramblerSeed(0);
                var grant = split with
                {
                    TbsBits = size,
                    Rv = rv,
                    CellId = seed & ((1 << BlockSolver.CellBits) - 1),
                    Slot = 2 * ((seed >> BlockSolver.CellBits) & 0xF),
                    Frame = (seed >> (BlockSolver.CellBits + BlockSolver.ClockBits - 1)) & 1,
                    Rnti = seed >> (BlockSolver.CellBits + BlockSolver.ClockBits),
                };
                yield return (grant, block);
            }
        }
    }

    private IEnumerable<(Npusch1Config Grant, SolvedBlock Block)> WithKnownSeeds(Npusch1Config split)
    {
        const int LikeliestClocks = 6;
        var runs = SoftRuns(split, block: 0, new Iq(1, 0));
        var clocks = Clocks(split).OrderByDescending(clock => Combined(clock, runs).Sum(word => TensorPrimitives.SumOfSquares<float>(word)));
        return from clock in runs.Count >= 2 * LikeliestClocks && IsClockSeen(split) ? clocks.Take(LikeliestClocks) : clocks
               from identity in known
               let grant = clock with { CellId = identity.CellId, Rnti = identity.Rnti }
               let solver = new BlockSolver(new NpuschLayout(grant), Combined(grant, runs))
               from coding in Codings(split)
               let block = solver.Decode(coding.Size, coding.Rv, BlockSolver.ClockBits)
               where block is not null
               select (grant with { TbsBits = coding.Size, Rv = coding.Rv }, block);
    }

    // Runs of one redundancy version that lie whole frames apart have the same slot number under any clock.
    private static bool IsClockSeen(Npusch1Config split) => new NpuschLayout(split) is var layout && 2 * layout.RunSlots % layout.SlotsPerFrame != 0;

    // The soft bits of the runs of one block, as many as are needed, with the copies within each run combined.
    private List<(int Run, float[] Soft)> SoftRuns(Npusch1Config split, int block, Iq rotation)
    {
        var layout = new NpuschLayout(split);
        double runSnr = burst.Snr * layout.Copies;

        // The pilots of a single tone's two blocks are not those that were followed, so a later run may have slipped.
        int fewest = layout.Tones == 1 && layout.TransportBlocks == 2 ? 1 : 2;
        int wanted = runSnr >= AmpleSnr / 2 ? fewest : 2 * (int)Math.Min(64, Math.Ceiling(AmpleSnr / runSnr));
        int perSlot = layout.DataPerSlot * layout.Tones, beforePilots = layout.FirstPilot * layout.Tones;
        return [.. Enumerable.Range(0, layout.Runs).Where(run => layout.TransportBlockOf(run) == block).Take(wanted).Select(run =>
        {
            Iq[] onTones = new Iq[layout.CodeWordSymbols], symbols = new Iq[layout.CodeWordSymbols];
            for (int slot = 0; slot < layout.RunSlots; slot++)
            {
                var values = burst.Slot((run * layout.RunSlots) + slot);
                var sum = onTones.AsSpan(layout.CodeWordSlot(slot) * perSlot, perSlot);
                IqMath.MultiplyAdd(values[..beforePilots], rotation * (1f / layout.Copies), sum);
                IqMath.MultiplyAdd(values[^(perSlot - beforePilots)..], rotation * (1f / layout.Copies), sum[beforePilots..]);
            }

            var soft = new float[layout.CodeWordBits];
            TransformPrecoder.Despread(layout.Tones, onTones, symbols);
            new SoftDecisions(layout.Modulation, (float)runSnr).Demap(symbols, soft);
            return (run, soft);
        })];
    }

    // For each redundancy version, the sum of its runs, each descrambled as this grant would have it.
    private static float[][] Combined(Npusch1Config grant, List<(int Run, float[] Soft)> runs)
    {
        var layout = new NpuschLayout(grant);
        float[][] sums = [.. runs.Take(2).Select(_ => new float[layout.CodeWordBits])];
        var sequence = new byte[layout.CodeWordBits];
        foreach (var (run, soft) in runs)
        {
            new GoldSequence(layout.ScramblerSeed(run)).Fill(sequence);
            var sum = sums[layout.TurnOf(run) % 2];
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += sequence[i] == 0 ? soft[i] : -soft[i];
            }
        }

        // This limit keeps the order of the bits.
        Array.ForEach(sums, sum => Array.ConvertAll(sum, value => value / float.Hypot(1, value / SurestBit)).CopyTo(sum, 0));
        return sums;
    }

    private Recovery? Confirm(Npusch1Config grant, byte[] firstBlock)
    {
        // The seed holds only half the slot number. An odd slot cannot be granted at 15 kHz, and is taken only if the pilots need it.
        var fits = ((int[])[0, 1]).Select(odd => grant with { Slot = (grant.Slot & ~1) + odd }).Where(slot => NpuschRules.Check(slot) is null)
            .Select(slot => WithPayload(slot, firstBlock)).OfType<SignalSpec>().Select(Fit).Where(fit => fit.Count > 0);
        var all = (grant.SpacingHz == 15_000 ? fits.Take(1) : fits).SelectMany(fit => fit).ToList();
        if (all.Count == 0)
        {
            return null;
        }

        double best = all.Max(fit => fit.Evidence);
        var signals = all.Where(fit => fit.Evidence >= best - TrackedBurst.Margin).Select(fit => fit.Signal).ToList();
        var places = burst.Places(Grid(signals[0]));
        bool mirrored = burst.Lock.Recording.Mirrored;
        var hypotheses = from signal in signals.SelectMany(EqualCodings)
                         from place in places
                         select new Hypothesis(
                             signal with { Config = (Npusch1Config)signal.Config with { FirstTone = place.FirstTone } }, mirrored, place.CarrierHz);
        return new(burst.Lock.StartS, hypotheses) { Power = burst.Lock.Gain.Power * Shape.Tones, IsSurrounded = burst.IsSurrounded };
    }

    // A payload of zeros has a CRC of zeros and a code word of zeros, whatever its size and redundancy version.
    private static IEnumerable<SignalSpec> EqualCodings(SignalSpec signal)
    {
        var grant = (Npusch1Config)signal.Config;
        return signal.Payload.ContainsAnyExcept((byte)0) ? [signal] : Codings(grant).Select(coding =>
            new SignalSpec(grant with { TbsBits = coding.Size, Rv = coding.Rv }) { Payload = new byte[coding.Size / 8 * grant.TransportBlocks] });
    }

    // A single tone's phase may restart with the second block, by any number of quarter turns.
    private SignalSpec? WithPayload(Npusch1Config grant, byte[] firstBlock)
    {
        var layout = new NpuschLayout(grant);
        var second = grant.TransportBlocks == 1 ? [] : Enumerable.Range(0, grant.Tones == 1 ? 4 : 1)
            .Select(quarters => new BlockSolver(layout, Combined(grant, SoftRuns(grant, block: 1, Iq.FromTurns(quarters / 4.0)))))
            .Select(solver => solver.Decode(grant.TbsBits, grant.Rv, guessedBits: 0) ?? solver.Solve(grant.TbsBits, grant.Rv))
            .FirstOrDefault(block => block is { Seed: 0, Evidence: >= LeastEvidence })?.Payload;
        return second is null ? null : new SignalSpec(grant) { Payload = [.. firstBlock, .. second] };
    }

    private ReadOnlySpan<Iq> Grid(SignalSpec signal)
    {
        transmitter.Transmit((Npusch1Config)signal.Config, signal.Payload, sent);
        return transmitter.Grid;
    }

    // The settings of the reference signal under which both data and pilots are as they were received.
    private List<(SignalSpec Signal, double Evidence)> Fit(SignalSpec signal)
    {
        var (grant, grid) = ((Npusch1Config)signal.Config, Grid(signal).ToArray());
        var gains = burst.DataGains(grid);
        double dataGain = gains.Average(gain => Math.Sqrt(gain.Power));
        if (dataGain < LeastMeanGain || gains.Any(gain => gain.Power < LeastPartGain * LeastPartGain))
        {
            return [];
        }

        var layout = new NpuschLayout(grant);
        double energy = 2 * burst.ComparingSnr * layout.Slots * layout.Tones;
        var fits = new List<(SignalSpec, double)>();
        foreach (var setting in PilotSettings(grant))
        {
            ReferenceSignal.Write(new NpuschLayout(setting), grid);
            double pilotGain = burst.PilotGain(grid, gains);
            fits.AddRange(
                pilotGain < LeastPilotGain ? [] : [(signal with { Config = setting }, energy * (pilotGain + (layout.DataPerSlot * dataGain)))]);
        }

        return fits;
    }

    // The cell's own base sequence comes first.
    private static IEnumerable<Npusch1Config> PilotSettings(Npusch1Config grant)
    {
        const int GroupAssignments = 30;
        int sequences = BaseSequences.Count(grant.Tones);
        var signalled = Enumerable.Range(0, grant.Tones == 1 ? 0 : sequences).Where(u => u != grant.CellId % sequences);
        var groups = signalled.Select(u => grant with { BaseSequence = u }).Prepend(grant)
            .Concat(Enumerable.Range(0, GroupAssignments).Select(assignment => grant with { GroupHopping = true, GroupAssignment = assignment }));
        return groups.SelectMany(setting =>
            Enumerable.Range(0, BaseSequences.CyclicShifts(grant.Tones).Length).Select(shift => setting with { CyclicShift = shift }));
    }
}
