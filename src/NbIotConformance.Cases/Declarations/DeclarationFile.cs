using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Declarations;

/// <summary>The file behind --declare.</summary>
public static class DeclarationFile
{
    public static Declaration Read(TextFile file) => Read(Fields.Of(file));

    public static Declaration Read(Fields keys)
    {
        var known = ChannelModule.BuiltIn.SelectMany(channel => channel.DeclarationKeys).Concat(AppliesTo.Keys).DistinctBy(key => key.Name).ToList();
        keys.Only(known.Select(key => key.Name));
        var given = known.Where(key => keys.Keys.Contains(key.Name));
        var declaration = new Declaration { Keys = given.ToDictionary(key => key.Name, key => JsonElement.Parse(ValueOf(key, keys).ToJsonString())) };
        foreach (var channel in ChannelModule.BuiltIn)
        {
            channel.CheckDeclaration(keys);
        }

        return declaration;
    }

    private static JsonNode ValueOf(DeclarationKey key, Fields keys) => key.Words is { } allowed
        ? new JsonArray([.. keys.Words(key.Name, allowed)!.Select(word => key.IsNumeric ? JsonNode.Parse(word) : word)])
        : keys.Has(key.Name) ? keys.Flag(key.Name) : throw keys.Invalid(key.Name, "true or false, or leave the key out");
}
