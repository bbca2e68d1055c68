namespace NbIotConformance.Phy.Dsp;

/// <summary>Shifts samples in frequency, with a phase that does not drift however far into a capture they lie.</summary>
public sealed class Mixer
{
    private const int Block = 512;

    private readonly Iq[] tone = new Iq[Block];
    private readonly Iq[] turned = new Iq[Block];
    private readonly double turnsPerSample;

    public Mixer(double turnsPerSample)
    {
        this.turnsPerSample = turnsPerSample;
        IqMath.FillTone(tone, turnsPerSample);
    }

    /// <summary>Multiplies sample n by exp(j 2 pi (first + n) turnsPerSample).</summary>
    public void Shift(Span<Iq> samples, double first)
    {
        for (int done = 0; turnsPerSample != 0 && done < samples.Length; done += Block)
        {
            var block = samples.Slice(done, Math.Min(Block, samples.Length - done));
            turned.AsSpan().Clear();
            IqMath.MultiplyAdd(tone, Iq.FromTurns((first + done) * turnsPerSample), turned);
            IqMath.Multiply(block, turned, block);
        }
    }
}
