using NbIotConformance.Engine.Connections;
using NbIotConformance.Receivers;

namespace NbIotConformance.Bringup;

/// <summary>
/// The steps are made for the easiest burst. From a user's own signal, a step may ask what no receiver can do, so it must leave the reference room.
/// </summary>
internal sealed class Fairness(Experiments reference)
{
    /// <summary>About what the standard's rows leave the reference receiver.</summary>
    public const double RoomDb = 6;

    public static ReceiverSource Reference { get; } =
        new(ReceiverCatalog.DefaultName, ReceiverCatalog.Factory(ReceiverCatalog.DefaultName, SampleRates.LowestHz)) { FollowsRate = true };

    /// <summary>Whether the reference receiver passes a setup with this much less signal.</summary>
    public bool Allows(Setup setup, double roomDb = RoomDb)
    {
        var weaker = reference.CaseOf(setup)?.Plan.SnrDb is { } snrDb ? setup.With("snrDb", snrDb - roomDb) : setup;
        return reference.Try(weaker) is not { Fails: true };
    }
}
