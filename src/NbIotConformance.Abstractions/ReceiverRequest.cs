namespace NbIotConformance;

/// <summary>One burst as a receiver sees it. It never holds the truth, the SNR, the propagation profile, the case or the seed.</summary>
/// <remarks>
/// The burst's nominal start (in TDD, the start of subframe 2) is <see cref="StartSample"/>, and the samples run past its latest possible end.
/// Unless the receiver declares a <see cref="ReceiverInfo.FrontEnd"/>, that is sample 0, the carrier is at 0 Hz and the level is arbitrary.
/// </remarks>
public readonly ref struct ReceiverRequest
{
    /// <summary>Describes a burst.</summary>
    /// <param name="signal">What the base station has configured or granted.</param>
    /// <param name="sampleRateHz">The rate of <paramref name="samples"/>.</param>
    /// <param name="antennas">The number of receive antennas, at least 1.</param>
    /// <param name="samples">All samples of one antenna before those of the next.</param>
    /// <param name="newData">False for a HARQ retransmission.</param>
    public ReceiverRequest(SignalConfig signal, int sampleRateHz, int antennas, ReadOnlySpan<Iq> samples, bool newData = true)
    {
        ArgumentNullException.ThrowIfNull(signal);
        ArgumentOutOfRangeException.ThrowIfLessThan(antennas, 1);
        if (samples.Length % antennas != 0)
        {
            throw new ArgumentException($"{samples.Length} samples cannot be split evenly over {antennas} antennas.", nameof(samples));
        }

        Signal = signal;
        SampleRateHz = sampleRateHz;
        Antennas = antennas;
        AllSamples = samples;
        NewData = newData;
    }

    /// <summary>What the base station has configured or granted.</summary>
    public SignalConfig Signal { get; }

    /// <summary>The sample rate, which is the one in <see cref="ReceiverInfo.SampleRateHz"/> for all but the built-in reference receiver.</summary>
    public int SampleRateHz { get; }

    /// <summary>The number of receive antennas.</summary>
    public int Antennas { get; }

    /// <summary>The number of samples on each antenna.</summary>
    public int SampleCount => AllSamples.Length / Antennas;

    /// <summary>All samples of one antenna before those of the next.</summary>
    public ReadOnlySpan<Iq> AllSamples { get; }

    /// <summary>False when the burst is a HARQ retransmission of the previous request's data.</summary>
    public bool NewData { get; }

    /// <summary>The burst's nominal start, after the lead-in. A time of arrival counts from it.</summary>
    public int StartSample { get; init; }

    /// <summary>Null unless the signal is NPUSCH format 1.</summary>
    public SchedulerIndices? Indices { get; init; }

    /// <summary>The samples of one antenna, counted from 0.</summary>
    public ReadOnlySpan<Iq> Antenna(int index) => AllSamples.Slice(index * SampleCount, SampleCount);
}
