using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Propagation;

/// <summary>
/// A channel's gain on a run of tones, as running sums over its taps. Near a symbol's edge only some echoes have
/// arrived or are still there, and a difference of two sums gives the gain of just those.
/// </summary>
public sealed class ToneResponse
{
    /// <summary>The carrier holds 144 tones at the narrowest spacing, 1.25 kHz.</summary>
    public const int MostTones = 144;

    private ScratchBuffer<Iq> steering;
    private ScratchBuffer<Iq> taps;
    private Iq[] sums = [];
    private (DelayProfile? Profile, int SpacingHz) steeredFor;
    private FadingChannel channel = null!;
    private int tones;
    private long heldInterval;
    private int heldTone;

    public void Start(FadingChannel fading, int spacingHz, int toneCount)
    {
        (channel, tones, heldInterval) = (fading, toneCount, long.MinValue);
        var profile = fading.Profile;
        int length = fading.Antennas * (profile.Taps + 1) * tones;
        sums = sums.Length >= length ? sums : new Iq[length];
        if (steeredFor != (profile, spacingHz))
        {
            steeredFor = (profile, spacingHz);
            var table = steering.Take(profile.Taps * MostTones);
            for (int tap = 0; tap < profile.Taps; tap++)
            {
                double turnsPerTone = -spacingHz * profile.DelaysUs[tap] * 1e-6;
                IqMath.FillTone(table.Slice(tap * MostTones, MostTones), turnsPerTone, turnsPerTone * (0.5 - (MostTones / 2)));
            }
        }
    }

    public void MoveTo(double timeS, int lowestTone)
    {
        int count = channel.Profile.Taps;
        var gains = taps.Take(channel.Antennas * count);
        long interval = (long)Math.Floor(timeS / channel.HoldS);
        if (interval != heldInterval)
        {
            channel.TapsAt(double.IsFinite(channel.HoldS) ? (interval + 0.5) * channel.HoldS : 0, gains);
        }
        else if (lowestTone == heldTone)
        {
            return;
        }

        (heldInterval, heldTone) = (interval, lowestTone);
        var table = steering.Take(count * MostTones)[(lowestTone + (MostTones / 2))..];
        for (int antenna = 0; antenna < channel.Antennas; antenna++)
        {
            var rows = sums.AsSpan(antenna * (count + 1) * tones);
            rows[..tones].Clear();
            for (int tap = 0; tap < count; tap++)
            {
                for (int m = 0; m < tones; m++)
                {
                    rows[((tap + 1) * tones) + m] = rows[(tap * tones) + m] + (gains[(antenna * count) + tap] * table[(tap * MostTones) + m]);
                }
            }
        }
    }

    /// <summary>For each tone, the gain of the first <paramref name="tapCount"/> taps.</summary>
    public ReadOnlySpan<Iq> Through(int antenna, int tapCount) =>
        sums.AsSpan(((antenna * (channel.Profile.Taps + 1)) + tapCount) * tones, tones);
}
