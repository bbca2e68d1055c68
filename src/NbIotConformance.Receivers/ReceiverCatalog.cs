using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using NbIotConformance.Receivers.Downlink;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Nprach.Differential;
using NbIotConformance.Receivers.Npusch.Subframes;
using NbIotConformance.Receivers.Tuning;

namespace NbIotConformance.Receivers;

/// <summary>The built-in receivers by name, with their settings.</summary>
[Experimental("NBIOT001")]
public static class ReceiverCatalog
{
    public const string DefaultName = "reference";

    public static IReadOnlyList<ReceiverFamily> Families { get; } =
    [
        new DifferentialFamily(), new ExtendedDifferentialFamily(), new LsFamily(), new RegularisedLsFamily(), new MmseFamily(),
        new UniformMmseFamily(), new SequentialFamily(), new ReferenceFamily(),
    ];

    /// <summary>Whether results are of a built-in receiver. An outside one may take such a name, but not such a spec as well.</summary>
    public static bool IsBuiltIn(string spec, string name) =>
        Families.Any(family => family.Name == name.Split(':')[0] && spec.StartsWith(family.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Checks the spec at once, and returns what makes one instance for each job.</summary>
    public static Func<IReceiver> Factory(string spec, int sampleRateHz)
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
        string name = changed == "" ? family.Name : $"{family.Name}:{changed}";
        var info = ReceiverInfo.Offering(name, ToolBuild.Version, family.Channels, sampleRateHz);
        return () => family.Create(info, settings);
    }

    /// <summary>A built-in receiver that declares a front end, and so shows what that form costs.</summary>
    public static IReceiver Behind(ReceiverFrontEnd frontEnd, IReceiver builtIn) => new TunedReceiver(builtIn, frontEnd);

    /// <summary>A built-in receiver that nobody has wrapped, with every channel that it receives. Any other is returned as it is.</summary>
    public static IReceiver OnBothLinks(IReceiver receiver) => (receiver as OneLinkReceiver)?.Whole ?? receiver;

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
