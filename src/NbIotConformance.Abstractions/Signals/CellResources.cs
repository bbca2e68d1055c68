using System.Collections;
using System.Runtime.CompilerServices;

namespace NbIotConformance;

/// <summary>The NPRACH resources of a cell on one carrier. Immutable, and compared by value. Make one as in <c>[resource]</c>.</summary>
[CollectionBuilder(typeof(CellResources), nameof(Create))]
public sealed class CellResources : IReadOnlyList<NprachResource>, IEquatable<CellResources>
{
    private static readonly CellResources Empty = new([]);

    private readonly NprachResource[] resources;
    private readonly int hash;

    private CellResources(NprachResource[] resources)
    {
        this.resources = resources;
        hash = resources.Aggregate(0, HashCode.Combine);
    }

    /// <inheritdoc/>
    public int Count => resources.Length;

    /// <inheritdoc/>
    public NprachResource this[int index] => resources[index];

    /// <summary>A list of these resources.</summary>
    public static CellResources Create(ReadOnlySpan<NprachResource> resources) => resources.IsEmpty ? Empty : new([.. resources]);

    /// <inheritdoc/>
    public bool Equals(CellResources? other) => other is not null && resources.AsSpan().SequenceEqual(other.resources);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as CellResources);

    /// <inheritdoc/>
    public override int GetHashCode() => hash;

    /// <inheritdoc/>
    public override string ToString() => $"[{string.Join(", ", this)}]";

    /// <inheritdoc/>
    public IEnumerator<NprachResource> GetEnumerator() => resources.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
