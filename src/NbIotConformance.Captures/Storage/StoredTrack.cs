using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Storage;

/// <summary>One channel of binary samples whose channels alternate at each time step.</summary>
internal sealed class StoredTrack(ByteRegion data, SampleType type, int channels, int channel, Scaling scaling)
    : SampleTrack(data.Length / (type.Bytes * channels))
{
    private const int BlockValues = 1 << 15;

    /// <summary>Every channel of the data, which must hold a whole number of time steps.</summary>
    public static IReadOnlyList<SampleTrack> AllOf(ByteRegion data, SampleType type, int channels, Scaling? scaling = null, string remedy = "")
    {
        int stepBytes = type.Bytes * channels;
        string step = channels == 1 ? $"{type.Name} samples" : FormattableString.Invariant($"{channels}-channel {type.Name} samples");
        return data.Length % stepBytes == 0
            ? [.. Enumerable.Range(0, channels).Select(channel => new StoredTrack(data, type, channels, channel, scaling ?? Scaling.Of(type.Number)))]
            : throw data.Fault(
                $"a size of {data.Length} bytes does not fit {step}, which take {stepBytes} bytes each.",
                $"The file is cut short or has another sample type. {remedy}");
    }

    public override void Read(long start, Span<Iq> samples)
    {
        if (type == SampleType.Cf32 && channels == 1 && BitConverter.IsLittleEndian)
        {
            data.Read(start * type.Bytes, MemoryMarshal.AsBytes(samples));
            scaling.Apply(IqMath.Floats(samples));
            return;
        }

        int blockSteps = BlockValues / (type.Components * channels);
        var bytes = ArrayPool<byte>.Shared.Rent(BlockValues * type.Number.Bytes);
        var values = ArrayPool<float>.Shared.Rent(BlockValues);
        for (int done = 0; done < samples.Length; done += blockSteps)
        {
            ReadBlock(start + done, samples.Slice(done, Math.Min(blockSteps, samples.Length - done)), bytes, values);
        }

        ArrayPool<float>.Shared.Return(values);
        ArrayPool<byte>.Shared.Return(bytes);
    }

    private void ReadBlock(long start, Span<Iq> samples, Span<byte> bytes, Span<float> values)
    {
        int stepValues = type.Components * channels;
        bool inPlace = type.IsComplex && channels == 1;
        bytes = bytes[..(samples.Length * type.Bytes * channels)];
        values = inPlace ? IqMath.Floats(samples) : values[..(samples.Length * stepValues)];
        data.Read(start * type.Bytes * channels, bytes);
        type.Number.Decode(bytes, values);
        scaling.Apply(values);
        for (int n = 0, i = channel * type.Components; !inPlace && n < samples.Length; n++, i += stepValues)
        {
            samples[n] = new Iq(values[i], type.IsComplex ? values[i + 1] : 0);
        }
    }
}

/// <summary>value = (stored - zero) x gain.</summary>
internal readonly record struct Scaling(float Zero, float Gain)
{
    public static Scaling None { get; } = new(0, 1);

    /// <summary>Brings an integer type's full scale to 1.</summary>
    public static Scaling Of(NumberType type) => new(type.Zero, 1 / type.FullScale);

    public void Apply(Span<float> values)
    {
        if (Zero != 0)
        {
            TensorPrimitives.Subtract(values, Zero, values);
        }

        if (Gain != 1)
        {
            TensorPrimitives.Multiply(values, Gain, values);
        }
    }
}
