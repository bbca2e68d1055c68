using System.Globalization;
using NbIotConformance.Phy;

namespace NbIotConformance.Receivers;

/// <summary>The receivers that come with the harness.</summary>
public static class BuiltInReceivers
{
    internal const string DefaultName = "reference";

    internal static IReadOnlyList<ReceiverFamily> Families { get; } =
        [.. Subclasses.Of<ReceiverFamily>().OrderBy(family => family.Name, StringComparer.Ordinal)];

    /// <summary>Makes a receiver, for use as it is or inside one's own.</summary>
    /// <param name="spec">A name such as "reference", or a name with settings: "name:key=value,key=value".</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <exception cref="ArgumentException">The name, a setting or the rate is not valid. The message lists the valid ones.</exception>
    public static IReceiver Create(string spec = DefaultName, int sampleRateHz = SampleRates.LowestHz)
    {
        ArgumentNullException.ThrowIfNull(spec);
        try
        {
            return Factory(spec, sampleRateHz)();
        }
        catch (InputException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }

    /// <summary>Checks the spec at once, and returns what makes one instance for each job.</summary>
    internal static Func<IReceiver> Factory(string spec, int sampleRateHz)
    {
        string[] parts = spec.Split(':', 2, StringSplitOptions.TrimEntries);
        var names = Families.Select(known => known.Name);
        var family = Families.FirstOrDefault(known => Same(known.Name, parts[0])) ?? throw new InputException(
            $"There is no receiver '{parts[0]}'. Use {Wording.Or(names.Concat(["exec:COMMAND", "dotnet:ASSEMBLY[#TYPE]"]))}."
            + Wording.DidYouMean(parts[0], names));
        if (!SampleRates.All.Contains(sampleRateHz))
        {
            throw new InputException($"A receiver cannot run at {sampleRateHz} Hz. Use {Wording.Or(SampleRates.All)}.");
        }

        var settings = family.Settings.ToDictionary(setting => setting.Name, setting => setting.Default);
        foreach (string pair in parts.Skip(1)
            .SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)))
        {
            var (key, value) = ReadSetting(family, pair);
            settings[key] = value;
        }

        string changed = string.Join(",", family.Settings.Where(s => settings[s.Name] != s.Default).Select(s => $"{s.Name}={settings[s.Name]}"));
        string version = typeof(BuiltInReceivers).Assembly.GetName().Version!.ToString(3);
        var info = new ReceiverInfo(changed == "" ? family.Name : $"{family.Name}:{changed}", version, family.Channels, sampleRateHz);
        return () => family.Create(info, settings);
    }

    private static (string Key, string Value) ReadSetting(ReceiverFamily family, string pair)
    {
        string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
        var names = family.Settings.Select(known => known.Name).ToList();
        var setting = family.Settings.FirstOrDefault(known => Same(known.Name, parts[0])) ?? throw new InputException(
            $"Receiver '{family.Name}' has no setting '{parts[0]}'. "
            + (names.Count == 0 ? "It has no settings." : $"Use {Wording.Or(names)}.{Wording.DidYouMean(parts[0], names)}"));
        string value = parts.ElementAtOrDefault(1) ?? "";
        if (setting.Choices.FirstOrDefault(choice => Same(choice, value)) is { } word)
        {
            return (setting.Name, word);
        }

        return setting.TakesNumbers && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number >= setting.Lowest && number <= setting.Highest
            ? (setting.Name, number.ToString(CultureInfo.InvariantCulture))
            : throw new InputException($"Setting '{setting.Name}' of receiver '{family.Name}' cannot be '{value}'. Use {setting.Allowed}.");
    }

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);
}
