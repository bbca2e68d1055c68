using System.Runtime.CompilerServices;
using VerifyTests;

namespace NbIotConformance.Tests.Support;

/// <summary>Core Verify from NUnit. To accept a snapshot, rename *.received.* to *.verified.* in Snapshots/.</summary>
internal static class Snapshot
{
    public static async Task Match(object value, string extension = "txt", string? name = null, [CallerFilePath] string source = "")
    {
        var settings = new VerifySettings();
        settings.DisableDiff();
        settings.DontIgnoreEmptyCollections();
        settings.AddExtraSettings(json => json.DefaultValueHandling = Argon.DefaultValueHandling.Include);
        string suffix = name is null ? "" : "." + name;
        string file = $"{Path.GetFileNameWithoutExtension(source)}.{TestContext.CurrentContext.Test.MethodName}{suffix}";
        using var verifier = new InnerVerifier(Repository.PathOf("src/NbIotConformance.Tests/Snapshots"), file, settings);
        await (value is string text ? verifier.Verify(new Target(extension, text)) : verifier.Verify(value));
    }
}
