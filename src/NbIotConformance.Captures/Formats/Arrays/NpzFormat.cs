using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>NumPy's archive: a zip file of named arrays, as savez and savez_compressed write it.</summary>
internal sealed class NpzFormat : CaptureFormat
{
    private const string ArrayExtension = ".npy";

    public override IReadOnlyList<string> Extensions { get; } = [".npz"];

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var zip = new ZipIndex(file);
        var variables = new List<ArrayVariable>();
        foreach (string path in zip.Paths.Where(path => path.EndsWith(ArrayExtension, StringComparison.Ordinal)))
        {
            var start = zip.Peek(path, NpyHeader.LongestBytes + sizeof(double));
            var header = new NpyHeader(file with { Name = zip.NameOf(path) }, start);

            // Strings and pickled objects may lie beside the samples.
            if (header.Type is { } type)
            {
                variables.Add(new Entry(zip, path, header, type, [.. start.Skip(header.Bytes).Take(type.Bytes)]));
            }
        }

        return ArrayVariable.Read("NumPy archive", file, variables, options, files);
    }

    private sealed class Entry : ArrayVariable
    {
        private readonly ZipIndex zip;
        private readonly string path;
        private readonly int headerBytes;
        private readonly SampleType type;
        private readonly byte[] firstValue;

        public Entry(ZipIndex zip, string path, NpyHeader header, SampleType type, byte[] firstValue)
        {
            (this.zip, this.path, headerBytes, this.type, this.firstValue) = (zip, path, header.Bytes, type, firstValue);
            (Name, IsComplex, Dimensions) = (path[..^ArrayExtension.Length], type.IsComplex, header.Dimensions);
        }

        public override bool IsInteger => type.Number.IsInteger;

        public override double ReadScalar() => firstValue.Length == type.Bytes ? type.Number.DecodeOne(firstValue) : double.NaN;

        public override (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadLanes(OpenFiles files)
        {
            var array = zip.Expand(path, files);
            return (type.Number, ArrayShape.Of(array, Dimensions).Tracks(array.From(headerBytes), type));
        }

        protected override CaptureContents ReadAlone(string formatName, ByteRegion file, CaptureOptions options, OpenFiles files) =>
            NpyFormat.ReadArray(zip.Expand(path, files), options) with { FormatName = formatName };
    }
}
