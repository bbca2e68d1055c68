using System.Numerics.Tensors;
using System.Security.Cryptography;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Vectors.Export;

/// <summary>Writes blind trials as SigMF. For one thread.</summary>
internal sealed class RecordingWriter(ExportSettings settings, SampleType type)
{
    /// <summary>Without a front end, every trial has this mean power, so that its level says nothing of what it holds.</summary>
    public const double LevelDbfs = -20;

    private const int ValuesPerWrite = 1 << 16;

    private readonly InterleavedTrial made =
        new(settings, settings.FrontEnd is { } frontEnd ? new Converter(frontEnd, settings.SampleRateHz) : null);

    private readonly byte[] bytes = new byte[ValuesPerWrite * type.Number.Bytes];

    /// <summary>Returns what a receiver is told about each transmission.</summary>
    public SignalConfig[] Write(BlindTrial trial, Stream data, Stream metadata)
    {
        made.Make(trial.Of.Source, trial.Number, trial.Part);
        var (scenario, length, leadIn) = (trial.Of.Source.Scenario, trial.Of.Samples, settings.LeadInSamples);
        string hash = WriteData(data, scenario.Impairments.GainDb);

        // The metadata needs only the number of tracks.
        var waveform = new Waveform([.. Enumerable.Repeat(new MemoryTrack(default), scenario.Antennas)], settings.SampleRateHz)
        {
            Annotations =
            [
                .. made.Signals.Select((signal, index) => new CaptureAnnotation(((long)index * length) + leadIn, length - leadIn)
                {
                    CarrierOffsetHz = settings.FrontEnd is { CarrierOffsetHz: not 0 and var offsetHz } ? offsetHz : null,
                    Signal = SignalJson.ToJson(signal),
                }),
            ],
        };
        SigMfWriter.WriteMetadata(metadata, waveform, type, hash);
        return [.. made.Signals];
    }

    private double GainControl(double gainDb)
    {
        double rms = Math.Sqrt(IqMath.Energy(made.Samples) / made.Samples.Length);
        double gain = rms == 0 ? 0 : Decibels.ToAmplitude(LevelDbfs + gainDb) / rms;

        // Only a very sparse, strong burst comes near full scale, and lowering it is better than clipping it.
        gain = type.Number.IsInteger ? Math.Min(gain, 0.999 / Math.Abs(TensorPrimitives.MaxMagnitude<float>(IqMath.Floats(made.Samples)))) : gain;
        return gain * type.Number.FullScale;
    }

    private string WriteData(Stream data, double gainDb)
    {
        var values = IqMath.Floats(made.Samples);
        double gain = settings.FrontEnd is null ? GainControl(gainDb) : type.Number.IsInteger ? ReceiverFrontEnd.FullScale : 1;
        TensorPrimitives.Multiply(values, (float)gain, values);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        for (int start = 0; start < values.Length; start += ValuesPerWrite)
        {
            var part = values.Slice(start, Math.Min(ValuesPerWrite, values.Length - start));
            var encoded = bytes.AsSpan(0, part.Length * type.Number.Bytes);
            type.Number.Encode(part, encoded);
            hash.AppendData(encoded);
            data.Write(encoded);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
