using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Declarations;

/// <summary>The file behind --declare.</summary>
public static class DeclarationFile
{
    public static Declaration Read(TextFile file) => Read(Fields.Of(file));

    public static Declaration Read(Fields keys)
    {
        keys.Only(["duplex", "nprachFormats", "spacingKhz", "tones", "twoBlocks", "qam16", .. AppliesTo.Keys]);
        var station = AppliesTo.From(keys);
        var declaration = new Declaration
        {
            Duplex = keys.Words("duplex", [.. Enum.GetValues<Duplex>().Select(SignalNames.Of)]),
            NprachFormats = keys.Words("nprachFormats", [.. Enum.GetValues<NprachFormat>().Select(SignalNames.Of)]),
            SpacingKhz = keys.Words("spacingKhz", ["3.75", "15"])?.Select(word => Numbers.Parse(word)!.Value).ToList(),
            Tones = Integers(keys.Words("tones", ["1", "3", "6", "12"])),
            TwoBlocks = Flag(keys, "twoBlocks"),
            Qam16 = Flag(keys, "qam16"),
            Class = station.Class,
            Operation = station.Operation,
            Antennas = Integers(station.Antennas),
        };
        RequireRandomAccess(keys, declaration);
        return declaration;
    }

    private static List<int>? Integers(IReadOnlyList<string>? words) => words?.Select(word => (int)Numbers.Parse(word)!.Value).ToList();

    private static bool? Flag(Fields keys, string key) =>
        keys.Has(key) ? keys.Flag(key) : keys.Keys.Contains(key) ? throw keys.Invalid(key, "true or false, or leave the key out") : null;

    // A duplex mode without a preamble format would shed all its NPRACH rows, and no such base station can exist.
    private static void RequireRandomAccess(Fields keys, Declaration declaration)
    {
        foreach (var duplex in Enum.GetValues<Duplex>().Where(duplex => declaration.Duplex?.Contains(SignalNames.Of(duplex)) == true))
        {
            var formats = Enum.GetValues<NprachFormat>().Where(format => PreambleFormat.Find(duplex, format) is not null).Select(SignalNames.Of)
                .ToList();
            if (declaration.NprachFormats?.Intersect(formats).Any() == false)
            {
                throw keys.Invalid(
                    "nprachFormats", $"at least one of {Wording.Or(formats)}", $" None of them is a format of {SignalNames.Of(duplex)}.");
            }
        }
    }
}
