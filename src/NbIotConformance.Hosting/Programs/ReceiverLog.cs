using System.Text;
using NbIotConformance.Hosting.Protocol;

namespace NbIotConformance.Hosting.Programs;

/// <summary>Keeps the standard error of all processes of one receiver, up to a limit. Thread-safe.</summary>
/// <param name="folder">Where the log goes; null sends it to this process's standard error.</param>
internal sealed class ReceiverLog(string? folder)
{
    public const string FileName = "receiver.log";

    private readonly Lock gate = new();
    private long room = ProtocolLimits.LogBytes;
    private bool begun;

    /// <summary>The first call replaces the log of an earlier run, even with nothing to write.</summary>
    public void Write(ReadOnlySpan<byte> text)
    {
        lock (gate)
        {
            if (room <= 0)
            {
                return;
            }

            try
            {
                using var stream = Open();
                stream.Write(text[..(int)Math.Min(text.Length, room)]);
                room -= text.Length;
                if (room <= 0)
                {
                    stream.Write(Encoding.UTF8.GetBytes(
                        $"\n[The receiver's standard error is cut here, at the limit of {ProtocolLimits.LogBytes >> 20} MB.]\n"));
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException || OutputFile.IsOverSizeLimit(error))
            {
                // A log that cannot be kept must not stall the receiver; writing the results will name the fault.
                room = 0;
            }
        }
    }

    private Stream Open()
    {
        if (folder is null)
        {
            return Console.OpenStandardError();
        }

        var mode = begun ? FileMode.Append : FileMode.Create;
        begun = true;
        Directory.CreateDirectory(folder);
        return new FileStream(Path.Combine(folder, FileName), mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
    }
}
