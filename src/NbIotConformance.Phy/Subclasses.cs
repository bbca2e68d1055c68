namespace NbIotConformance.Phy;

/// <summary>Finds the members of an open set, such as the kinds of case, so that adding one is adding one class.</summary>
internal static class Subclasses
{
    /// <summary>One instance of each concrete subclass in the assembly that declares <typeparamref name="T"/>.</summary>
    public static IEnumerable<T> Of<T>() => typeof(T).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(T)))
        .Select(type => (T)Activator.CreateInstance(type)!);
}
