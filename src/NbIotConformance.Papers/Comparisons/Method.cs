using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>One entry of a case's `methods`: a family with a checked value for each of its settings.</summary>
/// <param name="Name">What checks and claims call it.</param>
/// <param name="Label">Its entry in a legend.</param>
/// <param name="Family">The value of its key `method`.</param>
/// <param name="Settings">Defaults included.</param>
/// <param name="Keys">Where it was written, for errors.</param>
public sealed record Method(string Name, string Label, MethodFamily Family, IReadOnlyDictionary<string, string> Settings, Fields Keys)
{
    /// <summary>Stands for a method's closed form where a measure names a second method.</summary>
    public const string Theory = "theory";

    private const int MostMethods = 32;

    /// <summary>The whole value of `method` for a user's own code, such as exec:./receiver. Null for a built-in method.</summary>
    public string? OwnSpec { get; private init; }

    public static IReadOnlyList<Method> ReadAll(Fields keys, IReadOnlyList<MethodFamily> families)
    {
        var entries = keys.Sections("methods");
        if (entries.Count is 0 or > MostMethods)
        {
            string names = Wording.Or(families.Select(family => family.Name));
            throw keys.Invalid("methods", $"a list of 1 to {MostMethods} entries such as {{method: NAME}}, where NAME is {names}");
        }

        var taken = new HashSet<string>([Theory], StringComparer.OrdinalIgnoreCase);
        List<Method> methods = [.. entries.Select(entry => Read(entry, families))];
        return methods.Find(method => method.Name.Length == 0 || !taken.Add(method.Name)) is { } repeated
            ? throw repeated.Keys.Invalid("name", $"a name that no other method of the case has, and not '{Theory}'")
            : methods;
    }

    /// <summary>Null if the setting holds one of its words.</summary>
    public double? Number(string setting) => Numbers.Parse(Settings[setting]);

    public int Integer(string setting) => Number(setting) is { } number && double.IsInteger(number)
        ? (int)number
        : throw Keys.Invalid(setting, "a whole number");

    private static Method Read(Fields entry, IReadOnlyList<MethodFamily> families)
    {
        string given = (entry.Find("method") as ScalarNode)?.Text ?? "";
        if (families.FirstOrDefault(known => known.Prefix is { } prefix && given.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)) is { } own)
        {
            return ReadOwn(entry, own);
        }

        var family = entry.Choice("method", families, known => known.Name);
        entry.Only(["method", "name", "label", .. family.Settings.Select(setting => setting.Name)]);
        string name = entry.Text("name", family.Name);
        return new(name, entry.Text("label", name), family, family.Settings.ToDictionary(known => known.Name, known => Read(entry, known)), entry);
    }

    private static Method ReadOwn(Fields entry, MethodFamily family)
    {
        string spec = entry.Only("method", "name", "label").Text("method");
        if (string.IsNullOrWhiteSpace(spec[family.Prefix!.Length..]))
        {
            throw entry.Invalid("method", family.Name);
        }

        string name = entry.Text("name", allowed: "a name by which checks call this method, such as mine");
        return new(name, entry.Text("label", name), family, new Dictionary<string, string>(), entry) { OwnSpec = spec };
    }

    private static string Read(Fields entry, ReceiverSetting setting)
    {
        if (setting.OmitsDefault && !entry.Has(setting.Name))
        {
            return setting.Default;
        }

        string text = (entry.Find(setting.Name) as ScalarNode)?.Text ?? setting.Default;
        if (setting.Choices.Contains(text, StringComparer.OrdinalIgnoreCase) || !setting.TakesNumbers)
        {
            return entry.Choice(setting.Name, setting.Choices, choice => choice, setting.Default);
        }

        return setting.Choices.Count > 0 && Numbers.Parse(text) is null
            ? throw entry.Invalid(setting.Name, setting.Allowed, Numbers.CommaHint(text))
            : Numbers.Show(entry.Number(setting.Name, setting.Lowest, setting.Highest, Numbers.Parse(setting.Default)));
    }
}
