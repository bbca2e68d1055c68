namespace NbIotConformance.Reports.Pdf;

/// <summary>What report.pdf takes besides the results.</summary>
public sealed record PdfOptions
{
    /// <summary>Null for a PDF without a signature.</summary>
    public SigningCertificate? Certificate { get; init; }

    /// <summary>Whether the results were read from a file. A signed PDF says so.</summary>
    public bool FromStoredResults { get; init; }

    /// <summary>It is tried before the installed fonts.</summary>
    public CjkFont? Font { get; init; }

    /// <summary>Hears of what the PDF lacks, one sentence or two at a time.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    internal IEnumerable<CjkFont> Installed { get; init; } = InstalledFonts.All();

    internal TimeProvider Clock { get; init; } = TimeProvider.System;
}
