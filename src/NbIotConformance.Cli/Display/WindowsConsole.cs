using System.Text;

namespace NbIotConformance.Cli.Display;

/// <summary>By default, output on Windows goes through the console's code page, which turns the limit "≤ 1 %" into "= 1 %".</summary>
internal static class WindowsConsole
{
    /// <summary>Writes UTF-16 to the console, and UTF-8 to files and pipes. The code page, which the user's shell shares, stays as it is.</summary>
    public static void UseUnicode()
    {
        Console.SetOut(Open(Console.OpenStandardOutput, Console.IsOutputRedirected));
        Console.SetError(Open(Console.OpenStandardError, Console.IsErrorRedirected));
    }

    private static StreamWriter Open(Func<Stream> openStream, bool isRedirected)
    {
        if (isRedirected)
        {
            return new StreamWriter(openStream(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true };
        }

        // Only a stream that is opened under this encoding uses the console's Unicode calls. Later ones carry a receiver's own bytes.
        var usual = Console.OutputEncoding;
        Console.OutputEncoding = Encoding.Unicode;
        var stream = openStream();
        Console.OutputEncoding = usual;
        return new StreamWriter(stream, new UnicodeEncoding(bigEndian: false, byteOrderMark: false)) { AutoFlush = true };
    }
}
