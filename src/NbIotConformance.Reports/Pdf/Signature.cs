using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Content;
using PdfSharp.Drawing;
using PdfSharp.Pdf;
using PdfSharp.Pdf.Annotations;
using PdfSharp.Pdf.Signatures;

namespace NbIotConformance.Reports.Pdf;

/// <summary>One signing of a PDF: what the report says of it, and the signature itself.</summary>
/// <param name="certificate">Whose it is.</param>
/// <param name="time">By the signing computer's clock.</param>
/// <param name="fromStoredResults">Whether the results were read from a file, and not made by the command that signs.</param>
internal sealed class Signature(SigningCertificate certificate, DateTimeOffset time, bool fromStoredResults) : IDigitalSigner
{
    // The length of an ECDSA signature varies by a few bytes.
    private const int SpareBytes = 32;

    private const string OfStoredResults =
        "The results were read from stored files. Their verdicts were judged again from their counts, but the command that signed "
        + "did not see the trials, and cannot tell whether counts, names, dates or notes were changed before.";

    /// <summary>What a PDF without one says.</summary>
    public static IReadOnlyList<Fact> None { get; } = [new Fact("Digital signature", "None.")];

    public string CertificateName => certificate.Subject;

    // Only a signature's dictionary has this key (ISO 32000-1 12.8.1), and it is never compressed.
    public static bool IsIn(string pdfPath)
    {
        try
        {
            return File.Exists(pdfPath) && File.ReadAllBytes(pdfPath).AsSpan().IndexOf("/ByteRange"u8) >= 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Writing over it reports the problem.
            return false;
        }
    }

    public static string Replaced(string pdfPath) =>
        $"{PlainText.Line(pdfPath)} was signed, and the PDF that replaces it is not. Give --sign to sign it again.";

    public IReadOnlyList<Fact> Facts(Report report) => Facts($"These pages and the attached {ResultsJson.FileName}. {Origin(report)}");

    public IReadOnlyList<Fact> FactsOfComparison() => Facts($"These pages and the attached results of each run. {OfStoredResults}");

    private Fact[] Facts(string signed) =>
    [
        new("Signed by", certificate.Subject),
        new("Certificate issued by", certificate.Issuer),
        new("Certificate's SHA-256", certificate.Sha256),
        new("Signed on", $"{NumberText.Time(time)}, by the signing computer's clock"),
        new("What is signed", signed),
        new(
            "What it shows",
            "Who issued this file, and that it has not changed since, but only if your PDF reader finds the signature valid and you trust the "
            + "certificate. These printed lines prove nothing. A signature is no accreditation, and does not show which device was attached."),
    ];

    /// <summary>Attaches the results, and has the document signed as it is saved.</summary>
    public void Apply(PdfDocument document, PdfContent content)
    {
        foreach (var (name, bytes) in content.Attachments)
        {
            document.AddEmbeddedFile(name, new MemoryStream(bytes));
        }

        // A reader shows the reason beside its green tick, which must not be taken for the verdict.
        DigitalSignatureHandler.ForDocument(document, this, new DigitalSignatureOptions
        {
            Reason = $"Issue of a test report. {content.Answer}",
            AppName = "nbiot",
            AppearanceHandler = new NoAppearance(),
        });
    }

    public Task<int> GetSignatureSizeAsync() => Task.FromResult(certificate.Sign([0], time).Length + SpareBytes);

    public Task<byte[]> GetSignatureAsync(Stream stream)
    {
        var content = new byte[stream.Length];
        stream.Position = 0;
        stream.ReadExactly(content);
        return Task.FromResult(certificate.Sign(content, time));
    }

    private string Origin(Report report) => report.Results switch
    {
        _ when fromStoredResults => OfStoredResults,
        { Settings.ExportVersion: not null } => "The command that signed scored the answers. It did not see how they were obtained.",
        { Resumed: not null } => "The command that signed finished the run. It took the earlier counts from a stored file.",
        _ => "The command that signed also ran the trials.",
    };

    /// <summary>The pages already describe the signature, and PDFsharp's own stamp needs an installed font.</summary>
    private sealed class NoAppearance : IAnnotationAppearanceHandler
    {
        public void DrawAppearance(XGraphics gfx, XRect rect)
        {
        }
    }
}
