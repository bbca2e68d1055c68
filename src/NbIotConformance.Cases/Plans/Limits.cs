using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Plans;

/// <summary>The case key `limits`. A case is checked against the limits that it gives, or the kind's usual ones if it gives none.</summary>
internal sealed class Limits
{
    private const double SmallestRate = 1e-6;

    private readonly Fields keys;
    private readonly bool useUsual;

    /// <param name="caseKeys">The case.</param>
    /// <param name="checks">The limits that each make a check.</param>
    /// <param name="others">The limits that only qualify a check.</param>
    public Limits(Fields caseKeys, string[] checks, params string[] others)
    {
        keys = caseKeys.Section("limits").Only([.. checks, .. others]);
        useUsual = !checks.Any(keys.Has);

        // A limit left blank by mistake would otherwise go unchecked, and the case could pass without it.
        if (keys.Keys.FirstOrDefault(key => !keys.Has(key)) is { } blank)
        {
            throw keys.Invalid(blank, "a number, or delete the key");
        }
    }

    /// <summary>Null if the case does not have this limit.</summary>
    public RateCheck? Rate(string name, Bound bound, double? usual = null, int mostUnits = 1, int usualUnits = 1, int transmissions = 1) =>
        keys.Has(name) || (useUsual && usual is not null)
            ? new(name, keys.Number(name, SmallestRate, 1 - SmallestRate, usual), bound, mostUnits)
            { UsualUnits = usualUnits, Transmissions = transmissions }
            : null;

    public double Number(string name, double lowest, double highest, double usual) => keys.Number(name, lowest, highest, usual);
}
