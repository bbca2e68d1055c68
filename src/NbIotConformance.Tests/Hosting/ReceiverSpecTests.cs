using System.Runtime.Loader;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Hosting.Programs;

namespace NbIotConformance.Tests.Hosting;

internal sealed class ReceiverSpecTests
{
    private static readonly string Example = typeof(Example.ExampleReceiver).Assembly.Location;
    private static readonly string ThisAssembly = typeof(ReceiverSpecTests).Assembly.Location;

    [TestCase("  a  b ", "a", "b")]
    [TestCase("\"my folder/rx\" --name 'it \"is\"' ''", "my folder/rx", "--name", "it \"is\"", "")]
    [TestCase("rx $HOME;* --x=\"a b\"c", "rx", "$HOME;*", "--x=a bc")]
    public void Quotes_group_words_and_nothing_is_expanded(string text, params string[] words) => ProgramCommand.Split(text).Should().Equal(words);

    [Test]
    [Platform(Exclude = "Win")]
    public void A_backslash_escapes_only_what_needs_it() =>
        ProgramCommand.Split("""my\ rx a\b "c\"d" 'e\'""").Should().Equal("my rx", @"a\b", "c\"d", @"e\");

    [TestCase("exec:", "exec: needs a command*")]
    [TestCase("exec:no-such-receiver --fast", "There is no program 'no-such-receiver' on PATH.")]
    [TestCase("exec:./no/such", "There is no program './no/such'*")]
    [TestCase("exec:'open", "*never closes.")]
    [TestCase("dotnet:no/such.dll#Type", "There is no assembly 'no/such.dll'*")]
    public void What_does_not_exist_is_bad_input(string spec, string sentence)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", FakeProgram.Nprach, "--receiver", spec, "--out", folder.PathOf("out"));

        outcome.ExitCode.Should().Be(2);
        outcome.Error.TrimEnd().Should().Match($"error: {sentence}").And.NotContain("\n");
        Directory.Exists(folder.PathOf("out")).Should().BeFalse();
    }

    [Test]
    public void A_script_that_cannot_start_is_bad_input()
    {
        Needs.Program("setsid");
        using var folder = new TempFolder();
        string script = folder.Write("from windows.sh", "#!/bin/sh\r\nexit 0\r\n");
        Action start = () => Open($"exec:{script}", folder.Root).Create();

        start.Should().Throw<InputException>().WithMessage("*is not executable*");
        Shell.Run("chmod", "+x", script);
        start.Should().Throw<InputException>().WithMessage("*cannot be started*line endings.");
    }

    [Test]
    public void A_plugin_is_found_without_its_type_even_in_a_folder_called_csharp()
    {
        using var folder = new TempFolder();
        string path = Path.Combine(Directory.CreateDirectory(folder.PathOf("C#")).FullName, Path.GetFileName(Example));
        File.Copy(Example, path);

        Open($"dotnet:{path}").Create().Info.Name.Should().Be("example-csharp");
        Open($"dotnet:{path}#examplereceiver").Files.Should().ContainSingle().Which.Name.Should().Be(path);
    }

    [Test]
    public void A_plugin_gets_its_own_dependencies()
    {
        var info = Open($"dotnet:{ThisAssembly}#{typeof(WithDependency).FullName}").Create().Info;

        info.Version.Should().Be(Path.GetFileName(ThisAssembly)).And.NotBe(new WithDependency().Info.Version);
    }

    [Test]
    public void A_wrong_type_or_file_gets_one_sentence()
    {
        void Refused(string spec, string sentence) => FluentActions.Invoking(() => Open(spec)).Should().Throw<InputException>().WithMessage(sentence);

        Refused($"dotnet:{Example}#Other", "* has no receiver type 'Other'; use Example.ExampleReceiver.");
        Refused($"dotnet:{ThisAssembly}#{nameof(WithArguments)}", "* needs a constructor without parameters.");
        Refused($"dotnet:{ThisAssembly}", "* has several receivers, so end its name with #*");
        Refused($"dotnet:{typeof(IReceiver).Assembly.Location}", "* has no class that implements NbIotConformance.IReceiver.");
        Refused($"dotnet:{Repository.PathOf("LICENSE")}", "* is not a .NET assembly*");
    }

    private static ReceiverSource Open(string spec, string? logFolder = null) =>
        ReceiverSpecs.Open(spec, new HostingOptions(null, ReceiverSource.DefaultTimeout, logFolder));

    private sealed class WithDependency : IReceiver
    {
        public ReceiverInfo Info { get; } = new(
            "plug-in", AssemblyLoadContext.GetLoadContext(typeof(MathNet.Numerics.Constants).Assembly)!.Name!, [], SampleRates.LowestHz);

        public void Receive(ReceiverRequest request, ReceiverReply reply) => reply.Decline("It only says where its library was loaded.");
    }

    private sealed class WithArguments(ReceiverInfo info) : IReceiver
    {
        public ReceiverInfo Info => info;

        public void Receive(ReceiverRequest request, ReceiverReply reply) => reply.Decline("It is never made.");
    }
}
