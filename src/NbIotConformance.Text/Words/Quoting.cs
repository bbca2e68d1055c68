namespace NbIotConformance.Text.Words;

public static class Quoting
{
    /// <summary>Text from a file, cut short and without control characters, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 80;
        string shown = string.Concat(text[..Math.Min(text.Length, Longest)].ToString().Select(letter => char.IsControl(letter) ? '?' : letter));
        return $"'{shown}{(text.Length > Longest ? "..." : "")}'";
    }
}
