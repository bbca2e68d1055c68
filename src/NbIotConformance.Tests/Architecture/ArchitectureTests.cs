using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;

namespace NbIotConformance.Tests.Architecture;

/// <summary>Holds the code to docs/appendix/architecture.md.</summary>
internal sealed partial class ArchitectureTests
{
    private const string Prefix = "NbIotConformance.";

    // What each project may see, besides all that those may see.
    private static readonly Dictionary<string, string[]> Arrows = new()
    {
        ["Abstractions"] = [],
        ["Text"] = ["Abstractions"],
        ["Phy"] = ["Abstractions"],
        ["Receivers"] = ["Phy", "Text"],
        ["Captures"] = ["Phy", "Text"],
        ["Simulation"] = ["Phy", "Text"],
        ["Engine"] = ["Simulation"],
        ["Reports"] = ["Engine"],
        ["Hosting"] = ["Engine", "Receivers"],
        ["Measurements"] = ["Captures", "Receivers", "Simulation"],
        ["Cases"] = ["Engine", "Measurements"],
        ["Runs"] = ["Cases"],
        ["Papers"] = ["Cases", "Hosting"],
        ["Vectors"] = ["Hosting", "Runs"],
        ["Bringup"] = ["Runs"],
        ["Library"] = ["Bringup", "Papers", "Reports", "Vectors"],
        ["NUnit"] = ["Library"],
        ["Cli"] = ["Library"],
    };

    private static IEnumerable<string> Projects => Arrows.Keys;

    [TestCaseSource(nameof(Projects))]
    public void A_project_sees_only_what_lies_below_it(string project)
    {
        var seen = AssemblyOf(project).GetReferencedAssemblies().Select(name => name.Name!)
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal));
        seen.Select(name => name[Prefix.Length..]).Should().BeSubsetOf(Below(project));
    }

    [TestCaseSource(nameof(Projects))]
    public void Internals_are_shared_with_tests_benchmarks_and_fuzzing_alone(string project) =>
        AssemblyOf(project).GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName)
            .Should().BeSubsetOf([Prefix + "Tests", Prefix + "Benchmarks", Prefix + "Fuzz"]);

    [TestCaseSource(nameof(Projects))]
    public void No_folders_of_a_project_use_each_other(string project)
    {
        var uses = FolderArrows(project);
        IEnumerable<string> Reached(string folder, HashSet<string> visited) =>
            uses[folder].Where(visited.Add).ToList().SelectMany(next => Reached(next, visited).Prepend(next));

        uses.Where(folder => Reached(folder.Key, []).Contains(folder.Key)).Select(folder => $"{folder.Key} uses {string.Join(", ", folder)}")
            .Should().BeEmpty();
    }

    [TestCaseSource(nameof(Projects))]
    public void Shared_code_names_no_channel(string project) => FilesOf(project)
        .Where(file => !OwnedByChannels().IsMatch($"{project}/{file.Name}"))
        .SelectMany(file => ConcreteChannel().Matches(Prose().Replace(file.Text, "")).Select(found => $"{file.Name}: {found.Value}"))
        .Where(use => !use.StartsWith("Channels/ChannelModule.cs", StringComparison.Ordinal) || !ListOfModules().IsMatch(use))
        .Should().BeEmpty();

    [TestCase("if (config is Npusch1Config grant)")]
    [TestCase("signal.Channel == UplinkChannel.Nprach")]
    [TestCase("name == \"npusch2\"")]
    [TestCase("$\"{((NprachConfig)config).Format}\"")]
    [TestCase("new NpdschLayout(config)")]
    public void That_check_sees_a_channel(string code) => ConcreteChannel().IsMatch(Prose().Replace(code, "")).Should().BeTrue();

    [Test]
    public void NUnit_is_built_on_the_library_alone() => AssemblyOf("NUnit").GetReferencedAssemblies().Select(name => name.Name!)
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)).Should().BeEquivalentTo(Prefix + "Abstractions", Prefix + "Library");

    [Test]
    public void NUnit_has_every_setting_of_the_library() =>
        typeof(NbIotConformance.NUnit.ConformanceOptions).GetProperties().Select(option => option.Name)
        .Should().BeEquivalentTo(typeof(Runner).GetProperties().Select(setting => setting.Name).Except([nameof(Runner.Progress)]));

    [TestCase("Receivers")]
    [TestCase("Library")]
    public void A_package_names_what_the_parts_inside_it_need(string project)
    {
        static IEnumerable<string> PackagesOf(string name) => XDocument.Load(Repository.PathOf($"src/{Prefix}{name}/{Prefix}{name}.csproj"))
            .Descendants("PackageReference").Select(package => package.Attribute("Include")!.Value);
        PackagesOf(project).Union(PackagesOf("Receivers")).Should().BeEquivalentTo(Below(project).SelectMany(PackagesOf).Distinct());
    }

    [Test]
    public void Only_real_receivers_implement_the_receiver_interface() =>
        Projects.Except(["Receivers"]).SelectMany(project => AssemblyOf(project).GetTypes())
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IReceiver))).Select(type => type.Name).Should().Equal("ProgramReceiver");

    [Test]
    public void A_type_outside_the_API_is_public_only_if_another_project_needs_it()
    {
        var referenced = Projects.SelectMany(TypesUsedBy).ToHashSet();
        var parts = Projects.SelectMany(project => AssemblyOf(project).GetExportedTypes())
            .Where(type => type.Assembly.IsDefined(typeof(ExperimentalAttribute)) || type.IsDefined(typeof(ExperimentalAttribute))).ToList();

        // Constants are copied into their users, and leave no trace there.
        var needed = new HashSet<Type>();
        var waiting = new Queue<Type>(parts.Where(type => referenced.Contains(type.FullName!) || IsUsedForConstants(type)));
        while (waiting.TryDequeue(out var type))
        {
            if (needed.Add(type))
            {
                TypesShownBy(type).Intersect(parts).ToList().ForEach(waiting.Enqueue);
            }
        }

        string.Join(' ', parts.Where(type => !type.IsNested).Except(needed).Select(type => type.Name)).Should().BeEmpty();
    }

    private static Assembly AssemblyOf(string project) => Assembly.Load(project == "Cli" ? "nbiot" : Prefix + project);

    private static IEnumerable<string> Below(string project) => Arrows[project].SelectMany(next => Below(next).Append(next)).Distinct();

    private static IEnumerable<(string Name, string Text)> FilesOf(string project)
    {
        string root = Repository.PathOf($"src/{Prefix}{project}");
        return from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
               let name = Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/')
               where name.Split('/')[0] is not ("bin" or "obj")
               select (name, File.ReadAllText(path));
    }

    private static IEnumerable<(string Folder, string Text)> SourcesOf(string project) =>
        FilesOf(project).Select(file => (file.Name.Split('/') is [var folder, _, ..] ? folder : ".", Comments().Replace(file.Text, "")));

    // A file names a sibling folder in a using, but sees the types of its project's top folder without one.
    private static ILookup<string, string> FolderArrows(string project)
    {
        var sources = SourcesOf(project).ToList();
        var topTypes = sources.Where(file => file.Folder == ".").SelectMany(file => Declarations().Matches(file.Text))
            .Select(found => found.Groups[1].Value);
        var usesTop = new Regex($@"(?<![.\w])({string.Join('|', topTypes.DefaultIfEmpty("(?!)"))})\b(?! [{{=])");
        var usesFolder = new Regex($@"using {Regex.Escape(Prefix + project)}\.(\w+)");
        var arrows =
            from file in sources
            from used in usesFolder.Matches(file.Text).Select(found => found.Groups[1].Value).Concat(usesTop.IsMatch(file.Text) ? ["."] : [])
            where used != file.Folder
            select (From: file.Folder, To: used);
        return arrows.Distinct().ToLookup(arrow => arrow.From, arrow => arrow.To);
    }

    private static List<string> TypesUsedBy(string project)
    {
        using var file = new PEReader(File.OpenRead(AssemblyOf(project).Location));
        var metadata = file.GetMetadataReader();
        return [.. metadata.TypeReferences.Select(metadata.GetTypeReference)
            .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}")];
    }

    private static bool IsUsedForConstants(Type type) => type.GetFields().Any(field => field.IsLiteral)
        && Projects.Where(project => AssemblyOf(project) != type.Assembly).SelectMany(SourcesOf)
            .Any(file => file.Text.Contains(type.Name + ".", StringComparison.Ordinal));

    private static IEnumerable<Type> TypesShownBy(Type type)
    {
        const BindingFlags All = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        static IEnumerable<Type> Within(Type shown) => shown.HasElementType
            ? Within(shown.GetElementType()!)
            : shown.GenericTypeArguments.SelectMany(Within).Append(shown.IsGenericType ? shown.GetGenericTypeDefinition() : shown);

        var methods = type.GetMembers(All).OfType<MethodBase>().Where(method => method.IsPublic || method.IsFamily).ToList();
        return methods.SelectMany(method => method.GetParameters()).Select(parameter => parameter.ParameterType)
            .Concat(methods.OfType<MethodInfo>().Select(method => method.ReturnType))
            .Concat(type.GetFields().Select(field => field.FieldType))
            .Concat(type.GetNestedTypes()).Append(type.BaseType ?? typeof(object))
            .SelectMany(Within);
    }

    // The standard itself, the receivers, each channel's module and kinds, the released API, and what earlier releases stored.
    [GeneratedRegex(@"^((Abstractions|Phy|Receivers|Papers)/|Simulation/Channels/(Np\w+|Cells)/|Cases/Kinds/(Np\w+|Downlink)/"
        + @"|Measurements/Uplink/|Library/(Product|Waveforms)|Runs/Stored/Releases/)")]
    private static partial Regex OwnedByChannels();

    [GeneratedRegex(@"\w*(Nprach|Npusch|Npdsch|Npdcch|Npbch|UplinkChannel)\w*|""(nprach|npusch[12]|npdsch|npdcch|npbch)""\B")]
    private static partial Regex ConcreteChannel();

    [GeneratedRegex(@": Np[a-z]+(\d?Channel)?$")]
    private static partial Regex ListOfModules();

    [GeneratedRegex(@"(?<![:""])//.*")]
    private static partial Regex Prose();

    [GeneratedRegex(@"//.*|(?<!\$)""[^""\n]*""")]
    private static partial Regex Comments();

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*?(?:class|record struct|record|struct|interface|enum) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declarations();
}
