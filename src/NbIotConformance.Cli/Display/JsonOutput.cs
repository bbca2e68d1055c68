using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace NbIotConformance.Cli.Display;

/// <summary>Indented JSON on standard output.</summary>
internal static class JsonOutput
{
    // The default encoder escapes every non-Latin letter and plus sign, which only matters inside HTML.
    private static readonly JavaScriptEncoder Readable = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    public static void Write<T>(TextWriter output, T value) => output.WriteLine(JsonSerializer.Serialize(value, Serializer.Options));

    /// <summary>Writes without the serializer, whose start-up would be a large part of a short command.</summary>
    public static void WriteArray<T>(TextWriter output, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, Encoder = Readable }))
        {
            writer.WriteStartArray();
            foreach (var item in items)
            {
                write(writer, item);
            }

            writer.WriteEndArray();
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    private static class Serializer
    {
        public static readonly JsonSerializerOptions Options = new() { WriteIndented = true, Encoder = Readable };
    }
}
