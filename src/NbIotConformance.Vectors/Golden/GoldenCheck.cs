using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Golden;

/// <summary>What a check found for one vector, input or file.</summary>
public sealed record Finding(string Name, Verdict Verdict, string Detail = "");

/// <summary>Holds the transmitter, a vendor's files or a receiver against the golden vectors.</summary>
public sealed class GoldenCheck(GoldenSet golden)
{
    /// <summary>A failure for each golden file that is not as its manifest says.</summary>
    public IEnumerable<Finding> DamagedFiles() => golden.Hashes.Keys.Where(file => !golden.IsIntact(file))
        .Select(file => new Finding(file, Verdict.Fail, "The file is missing, or does not have the hash that the manifest gives."));

    public IEnumerable<Finding> Transmitter() => golden.Vectors.Select(vector => Compare(vector, StagesOf(vector), golden.Tolerance));

    /// <summary>Checks whichever stages a folder holds, under the names that they have among the golden vectors.</summary>
    public List<Finding> Files(string folder, double? tolerance)
    {
        var findings = (
            from vector in golden.Vectors
            let stages = StagesOf(vector).Select(stage => ReadTheirs(folder, vector, stage)).OfType<Stage>().ToList()
            where stages.Count > 0
            select Compare(vector, stages, tolerance ?? golden.Tolerance)).ToList();
        return findings.Count > 0 ? findings : throw new InputException(
            $"{folder}: no file in it is named as a golden one, such as {golden.Vectors[0].Name}/samples.cf32. `golden copy` shows them all.");
    }

    /// <summary>Gives each stored input to a receiver, through the same connection and under the same watchdog as in a run.</summary>
    /// <exception cref="ReceiverException">The receiver did not start.</exception>
    public List<Finding> Receiver(ReceiverSource receiver, CancellationToken cancellation)
    {
        using var pool = new TrialPool(receiver, seed: 0, jobs: 1, cancellation);
        pool.Greet();
        var findings = golden.Inputs.Select(input => Ask(pool, input)).ToList();

        // A base station is not judged on a device's inputs, nor the reverse.
        var ofOwnLink = findings.FindAll(finding => !DeclinedException.IsForOtherLink(finding.Detail));
        return ofOwnLink.Count > 0 ? ofOwnLink : findings;
    }

    /// <summary>Names the first stage that differs, and the first value in it. Later stages differ as a consequence.</summary>
    public Finding Compare(GoldenVector vector, IReadOnlyList<Stage> stages, double tolerance)
    {
        foreach (var stage in stages)
        {
            string? difference = Stored(vector, stage) is { } stored ? stage.FirstDifference(stored, stage.Values, tolerance) : "its file is missing";
            if (difference is not null)
            {
                return new Finding(vector.Name, Verdict.Fail, $"First difference at stage {stage.Name}: {difference}.");
            }
        }

        return new Finding(vector.Name, Verdict.Pass, string.Join(", ", stages.Select(stage => stage.Name)));
    }

    private static IReadOnlyList<Stage> StagesOf(GoldenVector vector) => Stage.AllOf(vector.Signal, vector.SampleRateHz);

    // A transmitter's level is its own affair. The median ratio finds it even if many values are wrong.
    private static Iq[] AtLevelOf(Iq[] stored, Iq[] values)
    {
        var pairs = stored.Zip(values).Where(pair => pair.First.Power > 0.01 && pair.Second.Power > 0);
        float[] ratios = [.. pairs.Select(pair => pair.First.Power / pair.Second.Power).Order()];
        float gain = ratios.Length == 0 ? 1 : MathF.Sqrt(ratios[ratios.Length / 2]);
        return Array.ConvertAll(values, value => value * gain);
    }

    private Iq[]? Stored(GoldenVector vector, Stage stage) =>
        golden.Read($"{vector.Name}/{stage.FileName}") is { } content ? stage.Decode($"{vector.Name}/{stage.FileName}", content) : null;

    private Stage? ReadTheirs(string folder, GoldenVector vector, Stage stage)
    {
        string path = Path.Combine(folder, vector.Name, stage.FileName);
        if (GoldenSet.ReadFile(path) is not { } content)
        {
            return null;
        }

        var values = stage.Decode(path, content);
        return stage with { Values = stage.IsComplex ? AtLevelOf(Stored(vector, stage) ?? [], values) : values };
    }

    private Finding Ask(TrialPool pool, NoisyInput input)
    {
        if (!golden.IsIntact(input.DataFile))
        {
            return new Finding(input.Name, Verdict.Skipped, "Its golden file is damaged.");
        }

        string? fault = null;
        return pool.RunOnce(Run) switch
        {
            null when fault is null => new Finding(input.Name, Verdict.Pass),
            null => new Finding(input.Name, Verdict.Fail, $"On {input.DataFile} {fault}."),
            DeclinedException declined => new Finding(input.Name, Verdict.Skipped, declined.Message),
            var broke => new Finding(input.Name, Verdict.Error, broke.Message),
        };

        void Run(Bench bench)
        {
            int rateHz = bench.Receiver.Info.SampleRateHz;
            var samples = input.Decode(golden.Read(input.DataFile)!, rateHz);
            var reply = bench.Receiver.Ask(new ReceiverRequest(input.Signal.Config, rateHz, input.Antennas, samples));
            fault = input.Judge(reply, golden.TimingToleranceUs);
        }
    }
}
