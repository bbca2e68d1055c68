namespace NbIotConformance.Cli.Live;

/// <summary>A live playback that did not reach its client whole.</summary>
internal sealed class BrokenStreamException(string message) : Exception(message);
