using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

/// <summary>Every clause of TS 36.104 for a declared station, with one trial in each check.</summary>
internal static class Dossier
{
    private static readonly Lazy<RunResults> Run = new(() =>
    {
        using var folder = new TempFolder();
        string station = folder.Write("station.yaml", "{class: wide-area, operation: standalone, duplex: fdd, nprachFormats: ['0'], spacingKhz: 15}");
        Nbiot.Run("run", "*36.104*", "--declare", station, "--trials", "1", "--out", folder.PathOf("out"));
        return StoredResults.Read(Product.Catalog, folder.PathOf("out"));
    });

    public static RunResults Results => Run.Value;
}
