using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>A program that a measure needs is missing or failed.</summary>
internal sealed class MeasureException(string message) : Exception(message);

internal sealed record Timed(double Seconds, double PeakMegabytes, string Output);

/// <summary>Runs programs against the clock, in a scratch folder, and prints what was found beside its target.</summary>
internal sealed partial class Measuring(string baselineCommand) : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("nbiot-bench-");
    private double? baselineRate;

    /// <summary>The baseline's trials per second, measured once in this run: the best of three.</summary>
    public double BaselineRate => baselineRate ??= MeasureBaselineRate();

    /// <summary>The same, measured now.</summary>
    public double MeasureBaselineRate() => Enumerable.Range(0, 3).Max(_ =>
        Numbers.Parse(TrialsPerSecond().Match(Time("sh", ["-c", baselineCommand]).Output).Groups[1].Value)
        ?? throw new MeasureException($"'{baselineCommand}' did not print 'N trials/s'. Name another command with --baseline."));

    public static string NbiotAssembly => Path.Combine(AppContext.BaseDirectory, "nbiot.dll");

    public string? SingleFile { get; init; }

    /// <summary>The path of nbiot.dll of release 0.1.0.</summary>
    public string? FirstRelease { get; init; }

    public static void Print(string measure, string found, string target = "") =>
        Console.WriteLine($"{measure,-58} {found}{(target == "" ? "" : $"  [target: {target}]")}");

    public static Timed Time(string program, IEnumerable<string> arguments, int exitCode = 0)
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        long peakBytes = 0;
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(100)))
        {
            try
            {
                process.Refresh();
                peakBytes = Math.Max(peakBytes, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the wait and the look.
            }
        }

        return process.ExitCode == exitCode
            ? new Timed(clock.Elapsed.TotalSeconds, peakBytes / 1e6, output.Result)
            : throw new MeasureException($"{program} exited with {process.ExitCode}. {error.Result}{output.Result}");
    }

    private static Process Start(ProcessStartInfo info)
    {
        try
        {
            return Process.Start(info)!;
        }
        catch (Win32Exception error)
        {
            throw new MeasureException(error.Message);
        }
    }

    public static Timed Nbiot(params string[] arguments) => Time("dotnet", [NbiotAssembly, .. arguments]);

    public string PathOf(string name) => Path.Combine(scratch.FullName, name);

    /// <summary>Builds a program from baselines/ or from a full path, and returns its path.</summary>
    public string Compile(string compiler, string source, params string[] libraries)
    {
        string program = PathOf(Path.GetFileNameWithoutExtension(source));
        Time(compiler, ["-O2", Path.Combine(AppContext.BaseDirectory, "baselines", source), .. libraries, "-o", program]);
        return program;
    }

    public void Dispose() => scratch.Delete(recursive: true);

    [GeneratedRegex(@"([0-9.]+) trials/s")]
    private static partial Regex TrialsPerSecond();
}
