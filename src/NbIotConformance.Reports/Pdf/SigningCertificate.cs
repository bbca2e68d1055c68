using System.Security.Cryptography;
using System.Security.Cryptography.Pkcs;
using System.Security.Cryptography.X509Certificates;

namespace NbIotConformance.Reports.Pdf;

/// <summary>A laboratory's certificate and private key, from a PKCS #12 file. The password is not kept.</summary>
public sealed class SigningCertificate : IDisposable
{
    public const string PasswordVariable = "NBIOT_SIGN_PASSWORD";

    private const string Sha256Oid = "2.16.840.1.101.3.4.2.1";
    private const int MostBytes = 1 << 20, ShortestRsaBits = 2048;

    private readonly string path;
    private readonly X509Certificate2Collection all;
    private readonly X509Certificate2 own;

    private SigningCertificate(string path, X509Certificate2Collection all)
    {
        (this.path, this.all) = (path, all);
        var withKeys = all.Where(certificate => certificate.HasPrivateKey).ToList();
        own = withKeys.Count == 1
            ? withKeys[0]
            : throw new InputException($"{path}: it holds {NumberText.Count(withKeys.Count, "private key")}. Export one certificate with its key.");
    }

    public string Subject => PlainText.Shortened(own.Subject, 400);

    internal string Issuer => own.Issuer == own.Subject ? "Itself: the certificate is self-signed" : PlainText.Shortened(own.Issuer, 400);

    internal string Sha256 => Convert.ToHexStringLower(own.GetCertHash(HashAlgorithmName.SHA256));

    /// <exception cref="InputException">The file cannot be opened, or its certificate cannot sign now.</exception>
    public static SigningCertificate Read(string path, string? password)
    {
        var all = Open(path, password);
        try
        {
            var certificate = new SigningCertificate(path, all);
            certificate.Check();
            return certificate;
        }
        catch (InputException)
        {
            Release(all);
            throw;
        }
    }

    public void Dispose() => Release(all);

    /// <summary>The refusal to sign at a time when the certificate is not valid, or null if it is.</summary>
    internal InputException? RefusalAt(DateTimeOffset time) =>
        time > own.NotAfter ? new InputException($"{path}: the certificate expired on {NumberText.Time(own.NotAfter)}. Use a current one.")
        : time < own.NotBefore ? new InputException(
            $"{path}: the certificate is not valid until {NumberText.Time(own.NotBefore)}. Use a current one.")
        : null;

    /// <summary>A detached CMS signature with SHA-256, which carries all certificates of the file.</summary>
    internal byte[] Sign(byte[] content, DateTimeOffset time)
    {
        // PDFsharp's own signer builds a chain from the system's store: it drops the file's intermediates, and may go to the network.
        var signer = new CmsSigner(own) { DigestAlgorithm = new Oid(Sha256Oid), IncludeOption = X509IncludeOption.EndCertOnly };
        signer.Certificates.AddRange(all.Where(certificate => !certificate.HasPrivateKey).ToArray());
        signer.SignedAttributes.Add(new Pkcs9SigningTime(time.UtcDateTime));
        var message = new SignedCms(new ContentInfo(content), detached: true);
        message.ComputeSignature(signer, silent: true);
        return message.Encode();
    }

    private static X509Certificate2Collection Open(string path, string? password)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such file. Give --sign a PKCS #12 file (.pfx or .p12).");
        }

        // The length is not trusted, since a pipe has none.
        using var stream = File.OpenRead(path);
        var bytes = new byte[MostBytes];
        int length = stream.ReadAtLeast(bytes, MostBytes, throwOnEndOfStream: false);
        try
        {
            // macOS cannot hold a key in memory alone.
            var storage = OperatingSystem.IsMacOS() ? X509KeyStorageFlags.DefaultKeySet : X509KeyStorageFlags.EphemeralKeySet;
            return X509CertificateLoader.LoadPkcs12Collection(bytes.AsSpan(0, length), password, storage);
        }
        catch (CryptographicException error)
        {
            const int InvalidPassword = unchecked((int)0x80070056);
            throw new InputException(
                error.HResult != InvalidPassword ? $"{path}: this cannot be read as PKCS #12. Export the certificate with its key as .pfx or .p12."
                : string.IsNullOrEmpty(password) ? $"{path}: it needs a password. Put that in the environment variable {PasswordVariable}."
                : $"{path}: the password in {PasswordVariable} does not open it. Correct the password.",
                error);
        }
    }

    private static void Release(X509Certificate2Collection certificates)
    {
        foreach (var certificate in certificates)
        {
            certificate.Dispose();
        }
    }

    private void Check()
    {
        const X509KeyUsageFlags Signing = X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.NonRepudiation;
        var now = DateTimeOffset.UtcNow;
        if (RefusalAt(now) is { } refusal)
        {
            throw refusal;
        }

        if (own.Extensions.OfType<X509KeyUsageExtension>().FirstOrDefault() is { } usage && (usage.KeyUsages & Signing) == 0)
        {
            throw new InputException($"{path}: the certificate's key usage is {usage.KeyUsages}. Use one that allows digital signatures.");
        }

        try
        {
            using var rsa = own.GetRSAPublicKey();
            if (rsa?.KeySize < ShortestRsaBits)
            {
                throw new InputException($"{path}: its RSA key has {rsa.KeySize} bits. Use one of {ShortestRsaBits} or more.");
            }

            Sign([0], now);
        }
        catch (CryptographicException error)
        {
            throw new InputException($"{path}: its key cannot sign. {error.Message} Use an RSA or ECDSA key.", error);
        }
    }
}
