using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace NbIotConformance.Engine.Results.Json;

/// <summary>Indents JSON for people and for diffs: what is short stays on one line, and lists of numbers fill their lines.</summary>
internal static class JsonLayout
{
    private const int Columns = 150;

    /// <param name="root">Parsed from JSON without white space, whose length then tells what fits.</param>
    public static string Format(JsonElement root)
    {
        var text = new StringBuilder();
        Append(text, root, 0);
        return text.Append('\n').ToString();
    }

    private static void Append(StringBuilder text, JsonElement element, int indent)
    {
        int length = JsonMarshal.GetRawUtf8Value(element).Length;
        if (element.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array) || length == 2 || (indent > 0 && indent + length <= Columns))
        {
            text.Append(element.GetRawText());
        }
        else if (element.ValueKind == JsonValueKind.Object)
        {
            AppendObject(text, element, indent);
        }
        else
        {
            AppendArray(text, element, indent);
        }
    }

    private static void AppendObject(StringBuilder text, JsonElement element, int indent)
    {
        char before = '{';
        foreach (var member in element.EnumerateObject())
        {
            string name = Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member));
            text.Append(before).Append('\n').Append(' ', indent + 2).Append('"').Append(name).Append("\": ");
            Append(text, member.Value, indent + 2);
            before = ',';
        }

        text.Append('\n').Append(' ', indent).Append('}');
    }

    private static void AppendArray(StringBuilder text, JsonElement element, int indent)
    {
        const int LongestSharingALine = 48;
        bool fill = element.EnumerateArray().All(item => JsonMarshal.GetRawUtf8Value(item).Length <= LongestSharingALine);
        char before = '[';
        int lineStart = -1;
        foreach (var item in element.EnumerateArray())
        {
            text.Append(before);
            if (fill && lineStart >= 0 && text.Length - lineStart + JsonMarshal.GetRawUtf8Value(item).Length < Columns)
            {
                text.Append(' ');
            }
            else
            {
                lineStart = text.Append('\n').Length;
                text.Append(' ', indent + 2);
            }

            Append(text, item, indent + 2);
            before = ',';
        }

        text.Append('\n').Append(' ', indent).Append(']');
    }
}
