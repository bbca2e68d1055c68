using System.Runtime.CompilerServices;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using PureHDF;
using PureHDF.Selections;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A numeric array in a version 7.3 MAT-file, which is HDF5: a struct is a group, and a complex number a compound of two.</summary>
internal sealed class Hdf5Variable : ArrayVariable
{
    private const int BlockBytes = 4 << 20;

    private readonly ByteRegion file;
    private readonly GuardedStream stream;
    private readonly IH5Dataset dataset;
    private readonly SampleType type;

    private Hdf5Variable(ByteRegion file, GuardedStream stream, string name, IH5Dataset dataset, SampleType type)
    {
        (this.file, this.stream, this.dataset, this.type) = (file, stream, dataset, type);
        (Name, IsComplex) = (name, type.IsComplex);
        Dimensions = [.. dataset.Space.Dimensions.Select(length => checked((long)length)).Reverse()];
    }

    public override bool IsInteger => type.Number.IsInteger;

    public static CaptureContents ReadFile(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        try
        {
            using var stream = new GuardedStream(file);
            using var root = H5File.Open(stream, leaveOpen: true);
            var variables = new List<ArrayVariable>();
            int count = 0;
            Collect(root, "", 0);
            return Read("MATLAB 7.3", file, variables, options, files);

            void Collect(IH5Group group, string prefix, int depth)
            {
                // MATLAB keeps the contents of cells and objects under #refs# and #subsystem#.
                foreach (var child in group.Children().Where(child => !child.Name.StartsWith('#')))
                {
                    MatVariable.CheckLimits(file, ++count, depth);
                    if (child is IH5Group inner)
                    {
                        Collect(inner, $"{prefix}{child.Name}.", depth + 1);
                    }
                    else if (child is IH5Dataset dataset && TypeOf(dataset) is { } type)
                    {
                        variables.Add(new Hdf5Variable(file, stream, prefix + child.Name, dataset, type));
                    }
                }
            }
        }
        catch (Exception failure) when (failure is not InputException)
        {
            // PureHDF reports a damaged file with exceptions of every type.
            throw new InputException(
                $"{file.Name}: its HDF5 contents are damaged or not supported: {Quoting.Quote(failure.Message)}. {MatFormat.Remedy}", failure);
        }
    }

    public override double ReadScalar() => type.Number.DecodeOne(ReadBytes(null));

    public override (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadLanes(OpenFiles files)
    {
        var shape = ArrayShape.Of(file, Dimensions);
        var data = files.Spool(file.Name, spool =>
        {
            long charged = stream.BytesRead, start = charged;
            foreach (var block in Blocks())
            {
                var bytes = ReadBytes(block);
                files.CountExpansion(file.Name, stream.BytesRead - charged, bytes.Length);
                charged = stream.BytesRead;
                spool.Write(charged > start ? bytes : throw NotStoredHere());
            }
        });
        return (type.Number, shape.Tracks(data, type));
    }

    // Text and truth values are integers too, and MATLAB marks them, its objects and its empty arrays with attributes.
    private static SampleType? TypeOf(IH5Dataset dataset)
    {
        static NumberType? NumberOf(IH5DataType type) => (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 4 or 8) => new NumberType('f', type.Size),
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => new NumberType(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size),
            _ => null,
        };

        if (Array.Exists(["MATLAB_int_decode", "MATLAB_object_decode", "MATLAB_empty"], dataset.AttributeExists))
        {
            return null;
        }

        if (dataset.Type.Class != H5DataTypeClass.Compound)
        {
            return NumberOf(dataset.Type) is { } real ? new SampleType(real, IsComplex: false) : null;
        }

        return dataset.Type.Compound.Members is [{ Name: "real", Offset: 0 } i, { Name: "imag" } q] && NumberOf(i.Type) is { } number
            && NumberOf(q.Type) == number && q.Offset == number.Bytes && dataset.Type.Size == 2 * number.Bytes
            ? new SampleType(number)
            : null;
    }

    private byte[] ReadBytes(Selection? block)
    {
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw NotStoredHere();
        }

        double chunkBytes = dataset.Layout.Class == H5DataLayoutClass.Chunked
            ? dataset.Layout.Chunks.Aggregate((double)type.Bytes, (bytes, length) => bytes * length)
            : 0;
        return chunkBytes <= CaptureLimits.ChunkBytes
            ? dataset.Read<byte[]>(fileSelection: block)
            : throw file.Fault($"{Quoting.Quote(Name)} has chunks over the limit of {CaptureLimits.ChunkBytes >> 20} MiB.", MatFormat.Remedy);
    }

    private InputException NotStoredHere() => file.Fault($"the values of {Quoting.Quote(Name)} are not stored in this file. {MatFormat.Remedy}");

    // In the file's own order: runs of whole rows where those are short, and otherwise each row in pieces.
    private IEnumerable<HyperslabSelection> Blocks()
    {
        ulong[] lengths = dataset.Space.Dimensions;
        int timeAxis = Array.IndexOf(lengths, lengths.Max()), rowAxis = Array.FindIndex(lengths, length => length > 1);
        ulong step = (ulong)(BlockBytes / type.Bytes) / lengths.Skip(timeAxis + 1).Aggregate(1UL, (product, length) => product * length);
        for (ulong row = 0; row < (rowAxis == timeAxis ? 1 : lengths[rowAxis]); row++)
        {
            for (ulong first = 0; first < lengths[timeAxis]; first += step)
            {
                ulong[] starts = new ulong[lengths.Length], blocks = [.. lengths];
                (starts[rowAxis], blocks[rowAxis]) = (row, 1);
                (starts[timeAxis], blocks[timeAxis]) = (first, Math.Min(step, lengths[timeAxis] - first));
                yield return new HyperslabSelection(lengths.Length, starts, blocks);
            }
        }
    }

    /// <summary>Ends the library's walk through a file whose structures point at each other in a circle.</summary>
    private sealed class GuardedStream(ByteRegion file) : ByteRegion.RegionStream(file)
    {
        private long readsLeft = CaptureLimits.Hdf5Reads + (Math.Min(file.Length, 1L << 40) / 16);

        public long BytesRead { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            int count = --readsLeft > 0 ? base.Read(buffer) : throw new InvalidDataException("it takes more reads than the limit");
            BytesRead += count;
            return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException("it is cut short");
        }
    }
}
