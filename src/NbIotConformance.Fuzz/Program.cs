using NbIotConformance.Fuzz;
using SharpFuzz;

// Instrumented code may run only inside the fuzzer, so nothing here touches the parsers before it has started.
switch (args)
{
    case ["seeds", var folder]:
        Seeds.Write(folder);
        return 0;
    case ["fuzz", var target, var scratch]:
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            Parsers.Feed(target, input.ToArray(), scratch);
        });
        return 0;
    case ["explain", var target, var scratch, .. var files]:
        return Array.FindAll(files, file => Crashes(target, file, scratch)).Length == 0 ? 0 : 1;
    default:
        Console.Error.WriteLine("Run fuzz.sh, which is beside this program's source.");
        return 2;
}

static bool Crashes(string target, string file, string scratch)
{
    try
    {
        Parsers.Feed(target, File.ReadAllBytes(file), scratch);
        return false;
    }
    catch (Exception error)
    {
        Console.WriteLine($"{file}\n{error}\n");
        return true;
    }
}
