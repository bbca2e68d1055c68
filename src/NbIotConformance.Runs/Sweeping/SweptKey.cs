using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>The KEY of --over: any key of a case whose value is a number.</summary>
public static class SweptKey
{
    private const double Largest = 1e12;

    private static readonly string[] NotConditions = ["idealSnrDb", "limits", "appliesTo"];

    // Their keys are understood without them.
    private static readonly string[] PlainSections = ["setup", "signal", "propagation", "impairments", "level"];

    private static readonly (string Ending, string Unit)[] Units =
    [
        ("HzPerS", "Hz/s"), ("UsPerS", "µs/s"), ("Khz", "kHz"), ("Hz", "Hz"), ("Dbm", "dBm"), ("Db", "dB"), ("Us", "µs"), ("Ms", "ms"),
        ("Ppm", "ppm"), ("Deg", "degrees"),
    ];

    /// <summary>Its values are checked by each case that takes them.</summary>
    public static Axis AxisOf(string key)
    {
        var (ending, unit) = Array.Find(Units, known => key.EndsWith(known.Ending, StringComparison.Ordinal));
        string[] path = key[..^(ending?.Length ?? 0)].Split('.');
        string name = string.Join(' ', path[..^1].Except(PlainSections).Append(path[^1]));
        string words = string.Concat(name.Select(letter => char.IsAsciiLetterUpper(letter) ? $" {char.ToLowerInvariant(letter)}" : $"{letter}"));
        string label = words is [var first, .. var rest] ? $"{char.ToUpperInvariant(first)}{rest}{(unit is null ? "" : $", {unit}")}" : key;
        return key == Axis.Snr.Name ? Axis.Snr : new Axis(key, label, -Largest, Largest);
    }

    /// <summary>Reads KEY=V1,V2,... or KEY=FROM:STEP:TO.</summary>
    public static Sweep Parse(string text, CaseSelection selection)
    {
        string subject = $"--over is {Quoting.Quote(text)}";
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var values] || !IsKey(key))
        {
            throw new InputException(
                $"{subject}. Use KEY=V1,V2,... or KEY=FROM:STEP:TO, such as propagation.dopplerHz=1,5,30.{NumericKeysOf(selection.Cases[0])}");
        }

        return values.Split(',', ':').All(word => Numbers.Parse(word) is null && word.Any(char.IsLetter))
            ? throw new InputException($"{subject}, and only numbers can be swept.{NumericKeysOf(selection.Cases[0])}")
            : Sweep.Parse(AxisOf(key), values, subject);
    }

    public static bool IsKey(string key) => key != "id" && key.Split('.').All(name => name != "" && name.All(char.IsAsciiLetterOrDigit));

    /// <summary>The whole path of a key that is given by its last name alone, such as dopplerHz.</summary>
    internal static string PathIn(TestCase testCase, string key)
    {
        var paths = PathsIn(testCase.Definition).Select(entry => entry.Path).Union(Impairments.Keys.Select(name => $"impairments.{name}")).ToList();
        return !paths.Contains(key) && paths.FindAll(path => path.EndsWith($".{key}", StringComparison.Ordinal)) is [var only] ? only : key;
    }

    /// <summary>The key's value in a case, or null if that is not one number.</summary>
    internal static double? ValueIn(TestCase testCase, string path) =>
        PathsIn(testCase.Definition).FirstOrDefault(entry => entry.Path == path).Value is { ValueKind: JsonValueKind.Number } number
            ? number.GetDouble()
            : null;

    /// <summary>As for --set.</summary>
    internal static string Override(string path, double value) => $"{path}={Numbers.Show(value)}";

    /// <summary>The case with the key at this value.</summary>
    internal static TestCase Set(TestCase testCase, string path, double value)
    {
        TestCase changed;
        try
        {
            changed = testCase.With(KeyOverride.Parse(Override(path, value), "--over"));
        }
        catch (InputException error)
        {
            string reason = error.Message.Replace($"--over {path}, line 1: ", "", StringComparison.Ordinal);
            string keys = ValueIn(testCase, path) is null ? NumericKeysOf(testCase) : "";
            throw new InputException($"--over does not suit case {Quoting.Quote(testCase.Id)}: {reason}{keys}", error);
        }

        string subject = $"--over names {Quoting.Quote(path)}, which";
        return ValueIn(changed, path) switch
        {
            null => throw new InputException($"{subject} is not a number in case {Quoting.Quote(testCase.Id)}.{NumericKeysOf(testCase)}"),
            { } read when read != value => throw new InputException($"{subject} another option fixes at {Numbers.Show(read)}. Leave that out."),
            _ => changed,
        };
    }

    private static string NumericKeysOf(TestCase testCase)
    {
        var numeric = PathsIn(testCase.Definition)
            .Where(entry => entry.Value.ValueKind == JsonValueKind.Number && !NotConditions.Contains(entry.Path.Split('.')[0]))
            .Select(entry => entry.Path).ToList();
        return numeric.Count == 0 ? "" : $" The keys of {testCase.Id} that hold a number include {Wording.And(numeric)}.";
    }

    private static IEnumerable<(string Path, JsonElement Value)> PathsIn(JsonElement keys, string prefix = "") =>
        keys.EnumerateObject().SelectMany(key =>
            key.Value.ValueKind == JsonValueKind.Object ? PathsIn(key.Value, $"{prefix}{key.Name}.") : [(prefix + key.Name, key.Value)]);
}
