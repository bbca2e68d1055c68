using System.Text.Json.Nodes;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Channels.Nprach;

namespace NbIotConformance.Simulation.Channels.Cells;

/// <summary>The key `nprachResources`, as a signal, a greeting, a cell file and a playback's key have it.</summary>
public static class CellKeys
{
    public const string Name = "nprachResources";

    private static readonly string[] ResourceKeys =
        ["format", "repetitions", "periodMs", "startMs", "subcarrierOffset", "subcarriers", "duplex", "ulDlConfiguration"];

    /// <summary>Empty if the key is absent.</summary>
    /// <exception cref="InputException">TS 36.331 does not allow a resource, or these together.</exception>
    public static CellResources Read(Fields keys)
    {
        CellResources resources = [.. keys.Sections(Name).Select(ReadResource)];
        return ResourceRules.CheckTogether(resources) is { } allowed ? throw keys.Invalid(Name, allowed) : resources;
    }

    /// <summary>From the key's value alone, in YAML or JSON. <paramref name="where"/> starts an error message.</summary>
    public static CellResources Parse(string value, string where) =>
        Read(new Fields(YamlReader.Read(where, $"{{\"{Name}\": {value.ReplaceLineEndings(" ")}}}")).Only(Name));

    /// <summary>Holds resources that a program made to the rules of those that a user writes.</summary>
    /// <exception cref="InputException">TS 36.331 does not allow them.</exception>
    public static void Require(CellResources resources, string where)
    {
        if (resources.Count > 0)
        {
            Parse(ToJson(resources).ToJsonString(), where);
        }
    }

    /// <summary>A YAML or JSON file with this key alone.</summary>
    public static CellResources ReadFile(string path)
    {
        var keys = Fields.Of(TextFile.Read(path)).Only(Name);
        return Read(keys) is { Count: > 0 } resources ? resources : throw keys.Invalid(Name, "a list of one to three resources");
    }

    public static JsonArray ToJson(CellResources resources) => [.. resources.Select(ToJson)];

    /// <summary>For people.</summary>
    public static string Describe(CellResources resources) => Wording.And(resources.Select(resource =>
        $"NPRACH format {NprachChannel.NameOf(resource.Format)} with {NumberText.Count(resource.Repetitions, "repetition")} "
        + $"at {resource.StartMs} ms in every {resource.PeriodMs} ms on subcarriers {resource.SubcarrierOffset} to "
        + $"{resource.SubcarrierOffset + resource.Subcarriers - 1}"));

    private static NprachResource ReadResource(Fields keys)
    {
        var duplex = keys.Only(ResourceKeys).Choice("duplex", Enum.GetValues<Duplex>(), SignalNames.Of, "fdd");
        var format = keys.Choice("format", Enum.GetValues<NprachFormat>(), NprachChannel.NameOf);
        var row = PreambleFormat.Find(duplex, format);
        var resource = new NprachResource
        {
            Duplex = duplex,
            Format = format,
            Repetitions = keys.Integer("repetitions"),
            PeriodMs = keys.Integer("periodMs"),
            StartMs = keys.Integer("startMs"),
            SubcarrierOffset = keys.Integer("subcarrierOffset", 0),
            Subcarriers = keys.Integer("subcarriers", row?.HopBand ?? 12),
            UlDlConfiguration = keys.Integer("ulDlConfiguration", row?.UlDlConfigurations.FirstOrDefault(1) ?? 1),
        };
        return ResourceRules.Check(resource) is { } problem ? throw keys.Invalid(problem.Key, Wording.Or(problem.Choices, problem.Rule)) : resource;
    }

    private static JsonNode ToJson(NprachResource resource)
    {
        var json = new JsonObject
        {
            ["format"] = NprachChannel.NameOf(resource.Format),
            ["repetitions"] = resource.Repetitions,
            ["periodMs"] = resource.PeriodMs,
            ["startMs"] = resource.StartMs,
            ["subcarrierOffset"] = resource.SubcarrierOffset,
            ["subcarriers"] = resource.Subcarriers,
        };
        if (resource.Duplex == Duplex.Tdd)
        {
            (json["duplex"], json["ulDlConfiguration"]) = (SignalNames.Of(resource.Duplex), resource.UlDlConfiguration);
        }

        return json;
    }
}
