using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A vector or matrix of samples. Time runs along its longer side, and each place on the shorter side is a lane.</summary>
/// <param name="Lanes">The length of the shorter side.</param>
/// <param name="Samples">The length of the longer side.</param>
/// <param name="Interleaved">Whether the lanes alternate in the file, or follow each other whole.</param>
internal readonly record struct ArrayShape(int Lanes, long Samples, bool Interleaved)
{
    /// <param name="file">The file, for messages.</param>
    /// <param name="dimensions">The one whose index changes fastest in the file comes first.</param>
    public static ArrayShape Of(ByteRegion file, IReadOnlyList<long> dimensions)
    {
        var shape = dimensions.Where(length => length != 1).ToArray() switch
        {
            [] => (Lanes: 1, Samples: 1, Interleaved: true),
            [var length] => (1, length, true),
            [var fast, var slow] => (Lanes: Math.Min(fast, slow), Samples: Math.Max(fast, slow), Interleaved: fast <= slow),
            _ => throw file.Fault("the array has more than two dimensions. Save a vector, or a matrix with one antenna in each column."),
        };
        return new ArrayShape(CaptureFormat.CheckAntennas(file.Name, shape.Lanes), shape.Samples, shape.Interleaved);
    }

    /// <summary>Takes real lanes two at a time, as I and Q.</summary>
    public static IReadOnlyList<SampleTrack> Pair(ByteRegion file, IReadOnlyList<SampleTrack> lanes) => lanes.Count % 2 == 0
        ? [.. lanes.Chunk(2).Select(pair => new SplitTrack(pair[0], pair[1]))]
        : throw file.Fault("the array is real and does not come in pairs of I and Q. Save it as complex numbers, or as two columns.");

    /// <summary>The lanes of data that must be exactly as long as the shape says.</summary>
    public IReadOnlyList<SampleTrack> Tracks(ByteRegion data, SampleType type, Scaling? scaling = null)
    {
        var expected = (Int128)Samples * Lanes * type.Bytes;
        if (expected != data.Length)
        {
            throw data.Fault(
                $"the header states {Samples} x {Lanes} values of type {type.Name}, a size of {expected} bytes, but the data takes {data.Length}.",
                "The file is cut short or its header is wrong.");
        }

        long laneBytes = Samples * type.Bytes;
        return Interleaved
            ? StoredTrack.AllOf(data, type, Lanes, scaling)
            : [.. Enumerable.Range(0, Lanes)
                .Select(lane => StoredTrack.AllOf(data.Slice(lane * laneBytes, laneBytes, "a lane"), type, 1, scaling)[0])];
    }
}
