using System.Globalization;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.FrontEnds;

/// <summary>A front end as keys and words. A greeting, a built-in receiver's settings and --front-end all use these keys.</summary>
public static class FrontEndKeys
{
    public static IReadOnlyList<string> Names { get; } =
        ["sampleType", "noiseDbfs", "carrierOffsetHz", "leadInMs", "stream", "blockMs", CellKeys.Name];

    public static bool IsKey(string name) => Names.Contains(name.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>The KEY=VALUE texts between the commas of a text. Commas within brackets belong to a value.</summary>
    public static IEnumerable<string> Split(string text)
    {
        int depth = 0, start = 0;
        for (int i = 0; i < text.Length; i++)
        {
            depth += text[i] switch { '[' => 1, ']' => -1, _ => 0 };
            if (text[i] == ',' && depth <= 0)
            {
                yield return text[start..i];
                start = i + 1;
            }
        }

        yield return text[start..];
    }

    public static string NameOf(SampleFormat type) => type == SampleFormat.Sc16 ? "sc16" : "cf32";

    /// <summary>Null if none of the keys is among the pairs. <see cref="FrontEndRules"/> checks the ranges.</summary>
    /// <param name="pairs">Keys with their values as text.</param>
    /// <param name="where">Starts the message about a cell.</param>
    /// <exception cref="FormatException">A value is of the wrong kind. The message is one sentence.</exception>
    /// <exception cref="InputException">TS 36.331 does not allow the cell.</exception>
    public static ReceiverFrontEnd? Read(IEnumerable<(string Key, string Value)> pairs, string where)
    {
        ReceiverFrontEnd? read = null;
        foreach (var (key, value) in pairs.Where(pair => IsKey(pair.Key)))
        {
            read = With(read ?? new ReceiverFrontEnd(), Names.First(name => Is(name, key)), value.Trim(), where);
        }

        return read is null ? null : read with { NoiseDbfs = read.NoiseDbfs };
    }

    /// <summary>Reads KEY=VALUE texts for samples at a rate.</summary>
    /// <param name="texts">Each is one key with its value.</param>
    /// <param name="sampleRateHz">The rate that the carrier must fit.</param>
    /// <param name="where">Starts the error message.</param>
    /// <exception cref="InputException">A key is unknown, or its value cannot be used.</exception>
    public static ReceiverFrontEnd? Read(IEnumerable<string> texts, int sampleRateHz, string where)
    {
        var pairs = texts.Select(text => text.Split('=', 2)).Select(parts => (Key: parts[0].Trim(), Value: parts.ElementAtOrDefault(1) ?? ""))
            .ToList();
        if (pairs.Select(pair => pair.Key).FirstOrDefault(key => !IsKey(key)) is { } unknown)
        {
            throw new InputException(
                $"{where}: there is no key {Quoting.Quote(unknown)}. Use {Wording.Or(Names)}.{Wording.DidYouMean(unknown, Names)}");
        }

        try
        {
            var frontEnd = Read(pairs, where);
            return FrontEndRules.Problem(sampleRateHz, frontEnd) is { } problem ? throw new InputException($"{where}: {problem}") : frontEnd;
        }
        catch (FormatException error)
        {
            throw new InputException($"{where}: {error.Message}", error);
        }
    }

    /// <summary>The KEY=VALUE texts that read back as this front end.</summary>
    public static IEnumerable<string> Write(ReceiverFrontEnd frontEnd)
    {
        object[] values =
            [NameOf(frontEnd.SampleType), frontEnd.NoiseDbfs, frontEnd.CarrierOffsetHz, frontEnd.LeadInMs, frontEnd.Stream, frontEnd.BlockMs];
        string[] cell = frontEnd.Cell is { } resources ? [CellKeys.ToJson(resources).ToJsonString()] : [];
        return Names.Zip(values.Concat(cell), (name, value) => FormattableString.Invariant($"{name}={value}"));
    }

    /// <summary>For people, as the end of a sentence.</summary>
    public static string Describe(ReceiverFrontEnd? frontEnd) => frontEnd is null
        ? "plain bursts of cf32 with the carrier at 0 Hz"
        : $"{(frontEnd.Stream ? $"a stream in blocks of {frontEnd.BlockMs} ms" : "bursts")} of {NameOf(frontEnd.SampleType)}, "
            + $"with the noise at {Numbers.Show(frontEnd.NoiseDbfs)} dBFS, the carrier at {Numbers.Show(frontEnd.CarrierOffsetHz)} Hz "
            + $"and {(FrontEndRules.LeadInMs(frontEnd) is > 0 and var leadInMs ? $"a lead-in of {Numbers.Show(leadInMs)} ms" : "no lead-in")}"
            + (frontEnd.Cell is { } cell ? $", in a cell with {CellKeys.Describe(cell)}" : "");

    private static ReceiverFrontEnd With(ReceiverFrontEnd frontEnd, string key, string value, string where)
    {
        FormatException Invalid(string allowed) => new($"{key} is {Quoting.Quote(value)}; it must be {allowed}.");
        double Number() => double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw Invalid("a number");

        return key switch
        {
            "sampleType" => frontEnd with
            {
                SampleType = Is(value, "sc16") ? SampleFormat.Sc16 : Is(value, "cf32") ? SampleFormat.Cf32 : throw Invalid("cf32 or sc16"),
            },
            "noiseDbfs" => frontEnd with { NoiseDbfs = Number() },
            "carrierOffsetHz" => frontEnd with { CarrierOffsetHz = Number() },
            "leadInMs" => frontEnd with { LeadInMs = Number() },
            "stream" => frontEnd with { Stream = bool.TryParse(value, out bool isStream) ? isStream : throw Invalid("true or false") },
            CellKeys.Name => frontEnd with { Cell = CellKeys.Parse(value, where) },
            _ => frontEnd with { BlockMs = double.IsInteger(Number()) ? (int)Number() : throw Invalid("a whole number") },
        };
    }

    private static bool Is(string text, string word) => text.Trim().Equals(word.Trim(), StringComparison.OrdinalIgnoreCase);
}
