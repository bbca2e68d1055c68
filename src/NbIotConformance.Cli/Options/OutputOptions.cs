using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Runs.Folders;

namespace NbIotConformance.Cli.Options;

/// <summary>--out, --lab, --sign and --font, for the commands that end in a verdict and its reports.</summary>
internal sealed class OutputOptions
{
    private const string DefaultFolder = "reports/latest";

    private readonly Option<string?> folder =
        new("--out") { Description = $"The folder for the results and the reports [default: {DefaultFolder}]", HelpName = "DIR" };
    private readonly Option<string?> lab =
        new("--lab") { Description = "A YAML file that names the device, the laboratory and the customer for the reports", HelpName = "FILE" };
    private readonly Option<string?> sign = new("--sign")
    {
        Description =
            $"Signs the PDF with this certificate, and attaches the results. The password is read from {SigningCertificate.PasswordVariable}",
        HelpName = "FILE.pfx",
    };
    private readonly Option<string?> font =
        new("--font") { Description = "A TrueType font for Chinese, Japanese and Korean in the PDF [default: an installed one]", HelpName = "FILE" };

    public OutputOptions(Command command, bool hasPdf = true) => Array.ForEach<Option>(hasPdf ? [folder, lab, sign, font] : [folder], command.Add);

    /// <summary>Call it before any trial runs, so that a bad certificate or font costs no work.</summary>
    public Publisher Open(ParseResult parsed, Terminal terminal, bool fromStoredResults = false)
    {
        var pdf = new PdfOptions
        {
            Font = parsed.GetValue(font) is { } fontPath ? CjkFont.Read(fontPath) : null,
            Certificate = parsed.GetValue(sign) is { } path ? SigningCertificate.Read(path, terminal.SignPassword) : null,
            FromStoredResults = fromStoredResults,
            Warn = warning => terminal.Error.WriteLine($"warning: {warning}"),
        };
        return new Publisher(pdf, terminal);
    }

    public bool Signs(ParseResult parsed) => parsed.GetValue(sign) is not null;

    /// <summary>Whether --out stands on the command line itself, and not in a file of options.</summary>
    public bool IsTyped(ParseResult parsed, Terminal terminal) => parsed.GetValue(folder) is not null && !terminal.Configured.Contains(folder);

    public string Folder(ParseResult parsed) => parsed.GetValue(folder) ?? DefaultFolder;

    public LabDetails? Lab(ParseResult parsed) => parsed.GetValue(lab) is { } path ? LabFile.Read(path) : null;
}
