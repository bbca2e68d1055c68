using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Coding;

/// <summary>A scaled max-log decoder for the turbo code of TS 36.212 V19.3.0 5.1.3.2, at every block size.</summary>
/// <remarks>
/// A soft value is log P(0) / P(1), and 0 for a bit that was not sent. They come as d0, d1 and d2, one after another.
/// Decisions do not depend on their common scale, as long as they stay below 1e20. It keeps its storage, so it is for one thread.
/// </remarks>
public sealed class TurboDecoder
{
    // Max-log overstates what it has learnt; the usual factor wins back most of the loss against log-MAP.
    private const float ExtrinsicScale = 0.75f;

    private readonly ConstituentDecoder first = new();
    private readonly ConstituentDecoder second = new();
    private ScratchBuffer<float> storage;

    /// <summary>The most iterations, at least 1. Each runs both constituent decoders.</summary>
    public int Iterations { get; set; } = 6;

    /// <summary>Whether to stop once the block ends in its CRC24A. Switch it off for blocks without one.</summary>
    public bool StopOnCrc { get; set; } = true;

    /// <summary>How many iterations the latest block took, in steps of a half.</summary>
    public double IterationsUsed { get; private set; }

    /// <summary>Decodes a block. True if it ends in its CRC24A and no bit was a tie, which keeps silence from passing as all zeros.</summary>
    /// <param name="soft">3 (K + 4) soft values.</param>
    /// <param name="block">Receives the best guess of the K bits, one to a byte.</param>
    /// <param name="posterior">
    /// Empty, or receives the a-posteriori value of every coded bit, laid out as <paramref name="soft"/>, at some cost in speed.
    /// The twelve tail bits keep their channel values.
    /// </param>
    public bool Decode(ReadOnlySpan<float> soft, Span<byte> block, Span<float> posterior = default)
    {
        int k = block.Length, stream = TurboEncoder.StreamBits(k);
        ArgumentOutOfRangeException.ThrowIfNotEqual(soft.Length, 3 * stream);
        ArgumentOutOfRangeException.ThrowIfLessThan(Iterations, 1);
        var order = TurboInterleaver.Order(k);
        var systematic = soft[..k];
        var all = storage.Take(5 * k);
        Span<float> inputs = all[..k], permuted = all.Slice(k, k), extrinsic = all.Slice(2 * k, k);
        Span<float> passed = all.Slice(3 * k, k), total = all[(4 * k)..];
        Span<float> tails = stackalloc float[4 * TurboEncoder.TailSteps];
        for (int i = 0; i < tails.Length; i++)
        {
            tails[i] = soft[TurboEncoder.TailPlace(k, i / 6, i % 6)];
        }

        systematic.CopyTo(inputs);
        bool holds;
        for (IterationsUsed = 0.5; ; IterationsUsed += 0.5)
        {
            first.Decode(inputs, soft[stream..], tails, extrinsic);
            if (StopOnCrc && posterior.IsEmpty && Decide(inputs, extrinsic, total, block))
            {
                return true;
            }

            TensorPrimitives.MultiplyAdd(extrinsic, ExtrinsicScale, systematic, passed);
            Gather(passed, order, permuted);
            second.Decode(permuted, soft[(2 * stream)..], tails[6..], total);
            Scatter(total, order, extrinsic);
            IterationsUsed += 0.5;
            bool last = IterationsUsed >= Iterations;
            holds = (StopOnCrc || last) && Decide(passed, extrinsic, total, block);
            if (holds || last)
            {
                break;
            }

            TensorPrimitives.MultiplyAdd(extrinsic, ExtrinsicScale, systematic, inputs);
        }

        if (!posterior.IsEmpty)
        {
            soft.CopyTo(posterior);
            total.CopyTo(posterior);
            AddParity(first, inputs, extrinsic, posterior.Slice(stream, k));
            AddParity(second, permuted, extrinsic, posterior.Slice(2 * stream, k));
        }

        return holds;
    }

    private static void AddParity(ConstituentDecoder decoder, ReadOnlySpan<float> inputs, Span<float> extrinsic, Span<float> parities)
    {
        decoder.ParityExtrinsic(inputs, extrinsic);
        TensorPrimitives.Add(parities, extrinsic, parities);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Decide(ReadOnlySpan<float> known, ReadOnlySpan<float> extrinsic, Span<float> total, Span<byte> block)
    {
        TensorPrimitives.Add(known, extrinsic, total);
        var values = MemoryMarshal.Cast<float, Vector256<float>>(total);
        var decided = Vector256<float>.AllBitsSet;
        for (int i = 0; i < values.Length; i++)
        {
            decided &= Vector256.GreaterThan(Vector256.Abs(values[i]), Vector256<float>.Zero);

            // Byte n keeps bit n of the signs, and the sum carries it to that byte's top.
            ulong spread = (values[i].ExtractMostSignificantBits() * 0x0101010101010101UL) & 0x8040201008040201;
            BinaryPrimitives.WriteUInt64LittleEndian(block[(8 * i)..], ((spread + 0x7F7F7F7F7F7F7F7F) >> 7) & 0x0101010101010101);
        }

        return decided.ExtractMostSignificantBits() == 0xFF && Crc24.Holds(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<float> natural, ReadOnlySpan<int> order, Span<float> permuted)
    {
        for (int i = 0; i < order.Length; i++)
        {
            permuted[i] = natural[order[i]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<float> permuted, ReadOnlySpan<int> order, Span<float> natural)
    {
        for (int i = 0; i < order.Length; i++)
        {
            natural[order[i]] = permuted[i];
        }
    }
}
