using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>A SigMF recording or collection whose files lie in a folder.</summary>
internal sealed class SigMfFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions { get; } = [SigMfNames.MetaExtension, SigMfNames.CollectionExtension];

    public override IReadOnlyList<string> WrittenExtensions { get; } = [SigMfNames.MetaExtension, SigMfNames.DataExtension];

    protected override bool TakesForcedFormat => true;

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files) =>
        SigMfNames.Has(file.Name, SigMfNames.CollectionExtension)
            ? SigMfRecording.ReadCollection(file, new DiskFolder(file.Name, files), options)
            : SigMfRecording.Read(file, new DiskFolder(file.Name, files), options);

    protected override string Write(string path, Waveform waveform, SampleType? type) => SigMfWriter.Write(path, waveform, type);
}
