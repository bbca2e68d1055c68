using NbIotConformance.Cli.Options;

namespace NbIotConformance.Tests.Cli;

internal sealed class WildcardTests
{
    [Test]
    public void A_pattern_gives_its_matches_in_order_and_any_other_path_stays()
    {
        using var folder = new TempFolder();
        string second = folder.Write("shards/2/results.json", ""), first = folder.Write("shards/1/results.json", "");
        folder.Write("shards/3/checkpoint.json", "");
        string[] unmatched = [folder.PathOf("none/*/results.json"), folder.PathOf("missing"), ""];

        Wildcards.Expand([folder.PathOf("shards/*/results.json"), .. unmatched]).Should().Equal([first, second, .. unmatched]);
        Wildcards.Expand([folder.PathOf("shard?/*")]).Should().Equal([.. "123".Select(digit => folder.PathOf($"shards/{digit}"))]);
    }
}
