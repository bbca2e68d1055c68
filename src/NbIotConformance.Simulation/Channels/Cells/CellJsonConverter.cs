using System.Text.Json;
using System.Text.Json.Serialization;

namespace NbIotConformance.Simulation.Channels.Cells;

/// <summary>Stores a cell's resources as users write them.</summary>
public sealed class CellJsonConverter : JsonConverter<CellResources>
{
    public override CellResources Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return CellKeys.Parse(JsonElement.ParseValue(ref reader).GetRawText(), CellKeys.Name);
        }
        catch (InputException error)
        {
            throw new JsonException(message: null, error);
        }
    }

    public override void Write(Utf8JsonWriter writer, CellResources value, JsonSerializerOptions options) => CellKeys.ToJson(value).WriteTo(writer);
}
