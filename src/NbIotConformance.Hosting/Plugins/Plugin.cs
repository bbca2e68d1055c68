using System.Reflection;
using System.Reflection.Emit;

namespace NbIotConformance.Hosting.Plugins;

/// <summary>The type that ASSEMBLY[#TYPE] names: a receiver or an estimator.</summary>
internal sealed class Plugin
{
    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly string path;
    private readonly ConstructorInfo constructor;

    private Plugin(string path, ConstructorInfo constructor) => (this.path, this.constructor) = (path, constructor);

    /// <exception cref="InputException">There is no such assembly, or no one type in it that meets the contract.</exception>
    public static Plugin Load(string text, PluginRole role)
    {
        // A folder may be called C#.
        int mark = File.Exists(text) || !Path.GetFileName(text).Contains('#', StringComparison.Ordinal) ? -1 : text.LastIndexOf('#');
        string path = (mark < 0 ? text : text[..mark]).Trim('"', '\'');
        if (!File.Exists(path))
        {
            throw new InputException($"There is no assembly '{path}'; build the {role.Noun}, and name its .dll file after {role.Prefix}.");
        }

        var type = Pick(TypesFor(role, path), mark < 0 ? "" : text[(mark + 1)..].Trim(), path, role);
        return new Plugin(path, ConstructorOf(type) ?? throw new InputException($"The type {type.FullName} needs a constructor without parameters."));
    }

    /// <summary>Whether the harness makes the same instance as a factory: its whole code is `new T()`, and T can be loaded.</summary>
    public static bool CanStandFor(Delegate factory, Type made) => made is { IsGenericType: false, Assembly.Location.Length: > 0 }
        && factory.Method is not DynamicMethod && factory.Method.GetMethodBody()?.GetILAsByteArray() is [var first, _, _, _, _, var last]
        && first == OpCodes.Newobj.Value && last == OpCodes.Ret.Value;

    public T Create<T>() => (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, parameters: null, culture: null);

    /// <summary>The assembly, and those beside it that it refers to.</summary>
    public IEnumerable<string> CodeFiles() => constructor.DeclaringType!.Assembly.GetReferencedAssemblies()
        .Where(name => !PluginContext.IsContract(name))
        .Select(name => Path.Combine(Path.GetDirectoryName(path)!, name.Name + ".dll")).Where(File.Exists)
        .Order(StringComparer.Ordinal).Prepend(path);

    private static ConstructorInfo? ConstructorOf(Type type) =>
        type.ContainsGenericParameters ? null : type.GetConstructor(AnyInstance, Type.EmptyTypes);

    private static List<Type> TypesFor(PluginRole role, string path)
    {
        try
        {
            string fullPath = Path.GetFullPath(path);
            return [.. new PluginContext(fullPath).LoadFromAssemblyPath(fullPath).GetTypes().Where(role.IsMetBy)];
        }
        catch (ReflectionTypeLoadException error)
        {
            // A test assembly may have types that only its test host can load, beside a sound receiver.
            return error.Types.OfType<Type>().Where(role.IsMetBy).ToList() is [_, ..] loaded
                ? loaded
                : throw new InputException($"The types of '{path}' cannot be loaded: {error.LoaderExceptions[0]?.Message.Trim()}", error);
        }
        catch (BadImageFormatException error)
        {
            throw new InputException($"'{path}' is not a .NET assembly for this machine; run any other program with exec:.", error);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            throw new InputException($"'{path}' cannot be loaded: {error.Message.Trim()}", error);
        }
    }

    private static Type Pick(List<Type> types, string name, string path, PluginRole role)
    {
        if (types.Count == 0)
        {
            throw new InputException($"'{path}' has no class that implements {role.Contract.FullName}.");
        }

        // Unnamed, a helper that wraps another receiver or stays internal is not what is meant.
        var matching = name == ""
            ? types.GroupBy(type => (ConstructorOf(type) is not null, type.IsVisible)).MaxBy(group => group.Key)!.ToList()
            : types.FindAll(type => type.FullName == name);
        matching = matching.Count > 0 ? matching : types.FindAll(type => type.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return matching switch
        {
            [var only] => only,
            [] =>
                throw new InputException(
                    $"'{path}' has no {role.Noun} type {Quoting.Quote(name)}; use {Wording.Or(types.Select(type => type.FullName))}."),
            _ => throw new InputException(
                $"'{path}' has several {role.Noun}s, so end its name with {Wording.Or(matching.Select(type => $"#{type.FullName}"))}."),
        };
    }
}
