namespace NbIotConformance;

/// <summary>A channel estimator for NPUSCH format 1, to be compared with the built-in ones inside the same receiver.</summary>
/// <remarks>
/// The harness demodulates before it, and interpolates in time, equalises and decodes after it, as for the built-in LS and MMSE estimators.
/// It makes instances for each job, and calls each from one thread at a time. Results repeat only if an estimate depends on its arguments alone.
/// </remarks>
public interface INpuschEstimator
{
    /// <summary>Estimates the channel of one antenna at the pilots of one burst. The spans are valid during this call only.</summary>
    /// <param name="grant">What a base station knows of the burst.</param>
    /// <param name="pilots">
    /// Each received pilot over the one that was sent, at an arbitrary level. Tone k of slot s is at s * Tones + k, lowest tone first.
    /// </param>
    /// <param name="noisePower">In one of <paramref name="pilots"/>, measured from the burst. Above 0.</param>
    /// <param name="gains">Zero on entry. It takes a finite estimate for each of <paramref name="pilots"/>, at the same level.</param>
    void Estimate(Npusch1Config grant, ReadOnlySpan<Iq> pilots, double noisePower, Span<Iq> gains);
}
