using NbIotConformance.Reports.Charts;

namespace NbIotConformance.Reports.Pdf;

/// <summary>A PDF before it is painted.</summary>
/// <param name="Title">For its properties.</param>
/// <param name="Answer">For its properties, and as the reason of a signature.</param>
/// <param name="Pages">The shapes of each page in its own coordinates, without insets, and with text that the font can set.</param>
/// <param name="Sections">Each title, and the index of its first page.</param>
/// <param name="Attachments">What a signature covers besides the pages.</param>
internal sealed record PdfContent(
    string Title,
    string Answer,
    IReadOnlyList<IReadOnlyList<Shape>> Pages,
    IReadOnlyList<(string Title, int Page)> Sections,
    IReadOnlyList<(string Name, byte[] Bytes)> Attachments);
