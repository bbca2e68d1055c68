using System.Numerics.Tensors;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Coding;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>What the turbo decoder gives back to the channel estimator.</summary>
internal enum Feedback
{
    /// <summary>Nothing: the estimate rests on the pilots.</summary>
    None,

    /// <summary>Soft symbols from the a-posteriori value of each coded bit.</summary>
    APosteriori,

    /// <summary>The same, less what the detector said of that bit.</summary>
    Extrinsic,

    /// <summary>The decoded block, coded and mapped again. A wrong bit spoils the parity that follows it.</summary>
    Hard,

    /// <summary>Hard symbols from the sign of each coded bit's a-posteriori value.</summary>
    Signs,
}

/// <summary>
/// The loop of Kadrija, Simko and Rupp (figure 2): estimate, detect, decode, and estimate again with the decoder's symbols as pilots.
/// </summary>
internal sealed class IterativeReceiver(CodedSubframe format)
{
    private static readonly Carrier Carrier = CodedSubframe.Carrier;

    private readonly DiversityDetector detector = new(format.Qam);
    private readonly TurboDecoder decoder = new();
    private readonly float[] soft = new float[format.SentBits], signs = new float[format.SentBits];
    private readonly float[] combined = new float[format.CodedBits], posterior = new float[format.CodedBits];
    private readonly byte[] block = new byte[format.BlockBits];

    /// <summary>The last estimate.</summary>
    public Grid Channel { get; } = new(CodedSubframe.Antennas * Carrier.Ports, Carrier.Subcarriers, steady: true);

    /// <summary>The soft bits of the last detection.</summary>
    public ReadOnlySpan<float> Soft => soft;

    /// <summary>The decoder's last guess.</summary>
    public ReadOnlySpan<byte> Block => block;

    /// <summary>
    /// Makes at most <paramref name="iterations"/> estimates, the first from the pilots. It overwrites the reception's known symbols.
    /// </summary>
    public void Receive(Reception reception, IGridEstimator estimator, Feedback feedback, int iterations, int turboIterations)
    {
        decoder.Iterations = turboIterations;
        Carrier.WritePilots(reception.Known);
        reception.HasFeedback = false;
        estimator.Estimate(reception, Channel);
        for (int left = feedback == Feedback.None ? 0 : iterations - 1; ; left--)
        {
            detector.Detect(reception, Channel, soft);
            Array.Clear(combined);
            RateMatcher.Combine(soft, rv: 0, combined);
            bool decoded = decoder.Decode(combined, block, left > 0 && feedback != Feedback.Hard ? posterior : default);
            if (left == 0)
            {
                return;
            }

            FeedBack(feedback, decoded, reception);
            estimator.Estimate(reception, Channel);
            if (decoded)
            {
                return;
            }
        }
    }

    private void FeedBack(Feedback feedback, bool decoded, Reception reception)
    {
        // Once the CRC holds, every symbol is known: that is where further rounds of any feedback would lead.
        if (decoded || feedback == Feedback.Hard)
        {
            format.Encode(block, signs);
        }
        else
        {
            RateMatcher.Select<float>(posterior, rv: 0, signs);
            ToExpectations(feedback);
        }

        format.Map(signs, reception.Known);
        reception.HasFeedback = true;
    }

    // Equation 7, for log P(0) / P(1).
    private void ToExpectations(Feedback feedback)
    {
        if (feedback == Feedback.Signs)
        {
            foreach (ref float value in signs.AsSpan())
            {
                value = MathF.CopySign(1, value);
            }

            return;
        }

        if (feedback == Feedback.Extrinsic)
        {
            TensorPrimitives.Subtract(signs, soft, signs);
        }

        TensorPrimitives.Multiply(signs, 0.5f, signs);
        TensorPrimitives.Tanh(signs, signs);
    }
}
