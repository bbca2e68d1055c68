using System.Text;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.RohdeSchwarz;

/// <summary>All of an R&amp;S waveform up to its first sample. A closing brace follows the last one.</summary>
public static class WvHeader
{
    /// <summary>The generator sets its level from how far the RMS and the peak lie under full scale. A checksum of 0 is not checked.</summary>
    public static byte[] Of(double sampleRateHz, long samples, double rmsOffsetDb, double peakOffsetDb, string markerTags = "") =>
        Encoding.ASCII.GetBytes(
            Invariant($"{{TYPE: SMU-WV,0}}{{COMMENT:NbIotConformance}}{{LEVEL OFFS:{rmsOffsetDb:F6},{peakOffsetDb:F6}}}")
            + Invariant($"{{CLOCK:{sampleRateHz}}}{{SAMPLES:{samples}}}{markerTags}{{WAVEFORM-{(samples * SampleType.Ci16.Bytes) + 1}:#"));
}
