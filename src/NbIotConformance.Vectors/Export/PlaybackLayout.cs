using System.Text.Json.Nodes;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Vectors.Export;

/// <summary>How a playback's trials are laid on the frame clock. Its key holds this, so that `score` lays them out again.</summary>
public sealed record PlaybackLayout
{
    /// <summary>Takes no account of a cell: NPUSCH starts with any frame, and TDD has no advance and may have a period of 40 ms.</summary>
    public const int WithoutCell = 1;

    public const int InCell = 2;

    public int Number { get; init; } = InCell;

    /// <summary>The station's own resources. Where it is empty, each row gets those that suit it.</summary>
    public CellResources Cell { get; init; } = [];

    /// <summary>The most samples of one antenna in a part. Null for one part of any length.</summary>
    public long? PartSamples { get; init; }

    internal static PlaybackLayout Read(Fields keys) => new()
    {
        Number = keys.Integer("layout", WithoutCell, InCell, WithoutCell),
        Cell = CellKeys.Read(keys),
        PartSamples = (long?)keys.OptionalNumber("partSamples", 1, 1e15),
    };

    internal void Write(JsonObject key) => (key["layout"], key[CellKeys.Name], key["partSamples"]) = (Number, CellKeys.ToJson(Cell), PartSamples);
}
