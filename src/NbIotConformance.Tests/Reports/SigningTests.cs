using System.Security.Cryptography;
using System.Security.Cryptography.Pkcs;
using System.Security.Cryptography.X509Certificates;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli;
using NbIotConformance.Cli.Display;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Pdf;

namespace NbIotConformance.Tests.Reports;

internal sealed class SigningTests
{
    private const string Password = "correct horse 電池", Row = "36.104/npusch2/15khz-r1-epa5", Valid = "Signature is Valid.";

    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    [Test]
    public void Poppler_accepts_the_signature_until_one_byte_changes([Values] bool rsa)
    {
        string pdfsig = Needs.Program("pdfsig");
        using var folder = new TempFolder();
        using var certificate = SigningCertificate.Read(Pfx(folder, rsaBits: rsa ? 2048 : null), Password);

        string pdf = ReportSet.Write(SampleRuns.Mixed(), folder.Root, new PdfOptions { Certificate = certificate })[2];

        Shell.Run(pdfsig, "-nocert", pdf).Output.Should().ContainAll(Valid, "Total document signed", "Example Lab", "SHA-256");
        byte[] signed = File.ReadAllBytes(pdf);
        int inPage = signed.AsSpan().IndexOf("/MediaBox"u8) + 2, inResults = signed.AsSpan().IndexOf("\"exitCode\": 4"u8) + 12;
        foreach (int place in new[] { inPage, inResults })
        {
            place.Should().BeGreaterThan(12);
            byte[] changed = [.. signed];
            changed[place] ^= 4;
            File.WriteAllBytes(pdf, changed);
            Shell.Run(pdfsig, "-nocert", pdf).Output.Should().Contain("Digest Mismatch").And.NotContain(Valid);
        }
    }

    [Test]
    public void A_comparison_is_signed_with_each_runs_results_inside()
    {
        string pdfsig = Needs.Program("pdfsig");
        using var folder = new TempFolder();
        using var certificate = SigningCertificate.Read(Pfx(folder), Password);
        var comparison = new Comparison([new("a", SampleRuns.Passing()), new("b", SampleRuns.Passing(gainDb: 2))]);

        string pdf = ComparisonSet.Write(comparison, folder.Root, new PdfOptions { Certificate = certificate })[^1];

        Shell.Run(pdfsig, "-nocert", pdf).Output.Should().ContainAll(Valid, "Total document signed");
        Shell.Run(Needs.Program("pdfdetach"), "-list", pdf).Output.Should().ContainAll("results-1.json", "results-2.json");
        Shell.Run(Needs.Program("qpdf"), "--check", pdf).ExitCode.Should().Be(0);
    }

    [Test]
    public void Qpdf_finds_no_fault_in_the_report([Values] bool isSigned)
    {
        string qpdf = Needs.Program("qpdf");
        using var folder = new TempFolder();
        using var certificate = isSigned ? SigningCertificate.Read(Pfx(folder), Password) : null;

        string pdf = ReportSet.Write(SampleRuns.Mixed(), folder.Root, new PdfOptions { Certificate = certificate })[2];

        var outcome = Shell.Run(qpdf, "--check", pdf);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        File.ReadAllText(pdf).Should().Contain("FlateDecode");
    }

    [Test]
    public void A_signed_run_holds_its_results_byte_for_byte_and_says_where_they_came_from()
    {
        var (pdfdetach, pdftotext) = (Needs.Program("pdfdetach"), Needs.Program("pdftotext"));
        using var folder = new TempFolder();
        string pfx = Pfx(folder), lab = folder.Write("lab.yaml", "report: {Authorised by: Zoë Müller}");

        var run = Run(Password, "run", Row, "--trials", "8", "--jobs", "1", "--lab", lab, "--sign", pfx, "--out", folder.PathOf("run"));
        var again = Run(Password, "report", folder.PathOf("run"), "--sign", pfx, "--out", folder.PathOf("again"));

        run.Output.Should().Contain("signed by CN=Example Lab");
        run.Error.Should().Contain("leaves these empty: laboratory: Name").And.NotContain("not your own");
        again.Error.Should().Contain("If that file is not your own, give --lab");
        foreach (var (name, origin) in new[] { ("run", "also ran the trials"), ("again", "read from stored files") })
        {
            string pdf = folder.PathOf($"{name}/report.pdf");
            Shell.Run(pdfdetach, "-savefile", "results.json", "-o", folder.PathOf("detached"), pdf).ExitCode.Should().Be(0);
            File.ReadAllBytes(folder.PathOf("detached")).Should().Equal(File.ReadAllBytes(folder.PathOf($"{name}/results.json")));
            Shell.Run(pdftotext, pdf, "-").Output.ReplaceLineEndings(" ").Should().ContainAll(origin, "Zoë Müller");
            File.ReadAllText(pdf).Should().Contain("Verdict: Inconclusive");
        }
    }

    [Test]
    public void Replacing_a_signed_PDF_with_an_unsigned_one_gives_a_warning()
    {
        using var folder = new TempFolder();
        using var certificate = SigningCertificate.Read(Pfx(folder), Password);
        List<string> warnings = [];
        int WarningsAfter(SigningCertificate? signer)
        {
            ReportSet.Write(SampleRuns.Mixed(), folder.Root, new PdfOptions { Certificate = signer, Warn = warnings.Add });
            return warnings.Count(warning => warning.Contains("was signed"));
        }

        new[] { certificate, certificate, null, null }.Select(WarningsAfter).ToList().Should().Equal(0, 0, 1, 1);
    }

    [Test]
    public void A_signed_score_says_that_the_answers_came_from_outside()
    {
        using var folder = new TempFolder();
        using var certificate = SigningCertificate.Read(Pfx(folder), Password);
        var run = SampleRuns.Passing();

        var facts = new Signature(certificate, Now, false).Facts(new Report(run with { Settings = run.Settings with { ExportVersion = "1" } }));

        facts.Should().Contain(fact => fact.Text.Contains("did not see how they were obtained"));
    }

    [Test]
    public void The_signature_carries_the_issuer_from_the_file()
    {
        using var folder = new TempFolder();
        using ECDsa issuerKey = ECDsa.Create(), ownKey = ECDsa.Create();
        var request = new CertificateRequest("CN=Example CA", issuerKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var issuer = request.CreateSelfSigned(Now.AddDays(-2), Now.AddDays(2));
        using var issued = new CertificateRequest("CN=Lab", ownKey, HashAlgorithmName.SHA256).Create(issuer, Now.AddDays(-1), Now.AddDays(1), [1]);
        X509Certificate2Collection chain = [X509CertificateLoader.LoadCertificate(issuer.RawData), issued.CopyWithPrivateKey(ownKey)];
        File.WriteAllBytes(folder.PathOf("chain.pfx"), chain.Export(X509ContentType.Pkcs12)!);
        using var certificate = SigningCertificate.Read(folder.PathOf("chain.pfx"), null);

        var message = new SignedCms(new ContentInfo([7]), detached: true);
        message.Decode(certificate.Sign([7], Now));

        message.CheckSignature(verifySignatureOnly: true);
        message.Certificates.Select(carried => carried.Subject).Should().BeEquivalentTo("CN=Lab", "CN=Example CA");
    }

    [TestCase("wrong password", "password in NBIOT_SIGN_PASSWORD does not open it")]
    [TestCase("no password", "it needs a password")]
    [TestCase("expired", "certificate expired on")]
    [TestCase("early", "not valid until")]
    [TestCase("no key", "it holds 0 private keys")]
    [TestCase("short key", "1024 bits")]
    [TestCase("other usage", "key usage is KeyCertSign")]
    [TestCase("text", "cannot be read as PKCS #12")]
    [TestCase("empty", "cannot be read as PKCS #12")]
    [TestCase("absent", "no such file")]
    public void A_certificate_that_cannot_sign_exits_2_before_anything_is_done(string fault, string message)
    {
        using var folder = new TempFolder();
        string pfx = fault switch
        {
            "expired" => Pfx(folder, fromDay: -3),
            "early" => Pfx(folder, fromDay: 1),
            "no key" => Pfx(folder, withKey: false),
            "short key" => Pfx(folder, rsaBits: 1024),
            "other usage" => Pfx(folder, usage: X509KeyUsageFlags.KeyCertSign),
            "text" => folder.Write("lab.pfx", "-----BEGIN CERTIFICATE-----"),
            "empty" => folder.Write("lab.pfx", ""),
            "absent" => folder.PathOf("lab.pfx"),
            _ => Pfx(folder),
        };
        string? password = fault switch { "wrong password" => "correct horse", "no password" => null, _ => Password };

        foreach (string[] command in (string[][])[["run", Row], ["score", "vectors", "answers.csv"], ["report", "results.json"]])
        {
            var outcome = Run(password, [.. command, "--sign", pfx, "--out", folder.PathOf("out")]);

            outcome.ExitCode.Should().Be(2);
            outcome.ToString().Should().ContainAll(pfx, message).And.NotContainAny("horse", "Testing");
            Directory.Exists(folder.PathOf("out")).Should().BeFalse();
        }
    }

    [Test]
    public void A_certificate_that_expires_during_the_run_signs_nothing_and_costs_no_report()
    {
        using var folder = new TempFolder();
        using var certificate = SigningCertificate.Read(Pfx(folder), Password);
        var options = new PdfOptions { Certificate = certificate, Clock = new NextWeek() };

        FluentActions.Invoking(() => ReportSet.Write(SampleRuns.Passing(), folder.PathOf("out"), options))
            .Should().Throw<InputException>().WithMessage("*expired on*not signed*");

        Directory.GetFiles(folder.PathOf("out")).Should().HaveCount(7);
        File.ReadAllText(folder.PathOf("out/report.pdf")).Should().NotContain("/ByteRange");
    }

    [Test]
    public void The_password_reaches_no_receiver_no_terminal_and_no_file()
    {
        var (env, sh) = (Needs.Program("env"), Needs.Program("sh"));
        using var folder = new TempFolder();
        string receiver = folder.Write("receiver.sh", $"env > '{folder.PathOf("seen")}'; exec dotnet '{Nbiot.Assembly}' serve --receiver reference");

        var outcome = Shell.Run(
            env, $"NBIOT_SIGN_PASSWORD={Password}", "OTHER=inherited", "dotnet", Nbiot.Assembly, "run", Row, "--trials", "2", "--jobs", "1",
            "--receiver", $"exec:{sh} '{receiver}'", "--sign", Pfx(folder), "--out", folder.PathOf("out"));

        outcome.ToString().Should().Contain("The PDF is signed").And.NotContain("horse");
        File.ReadAllText(folder.PathOf("seen")).Should().Contain("OTHER=inherited");
        Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories).Where(path => File.ReadAllText(path).Contains("correct horse"))
            .Should().BeEmpty();
    }

    private static Outcome Run(string? password, params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int exitCode = Tool.Run(arguments, new Terminal(output, TextWriter.Synchronized(error)) { SignPassword = password });
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>A self-signed certificate that is valid for two days, with an ECDSA key unless an RSA size is given.</summary>
    private static string Pfx(
        TempFolder folder, int fromDay = -1, int? rsaBits = null, bool withKey = true, X509KeyUsageFlags usage = X509KeyUsageFlags.NonRepudiation)
    {
        const string Subject = "CN=Example Lab";
        using AsymmetricAlgorithm key = rsaBits is int bits ? RSA.Create(bits) : ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = key is RSA rsa
            ? new CertificateRequest(Subject, rsa, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            : new CertificateRequest(Subject, (ECDsa)key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        using var whole = request.CreateSelfSigned(Now.AddDays(fromDay), Now.AddDays(fromDay + 2));
        using var bare = X509CertificateLoader.LoadCertificate(whole.RawData);
        File.WriteAllBytes(folder.PathOf("lab.pfx"), (withKey ? whole : bare).Export(X509ContentType.Pkcs12, Password));
        return folder.PathOf("lab.pfx");
    }

    private sealed class NextWeek : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => Now.AddDays(7);
    }
}
