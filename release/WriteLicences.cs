#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;
using static System.IO.Path;

/// <summary>An MSBuild task that writes LICENSES.txt. It fails on a package that release/packages.txt does not list.</summary>
public sealed class WriteLicences : Task
{
    private readonly StringBuilder text = new StringBuilder("The licences of nbiot and of all that it contains.\n");

    /// <summary>Each is an id, a space and a version.</summary>
    [Required]
    public string[] Packages { get; set; } = Array.Empty<string>();

    /// <summary>Of the repository.</summary>
    [Required]
    public string Root { get; set; } = "";

    /// <summary>NuGet's folder of packages.</summary>
    [Required]
    public string Cache { get; set; } = "";

    [Required]
    public string Path { get; set; } = "";

    public override bool Execute()
    {
        var packages = Packages.Where(package => !package.StartsWith("NbIotConformance.", StringComparison.Ordinal))
            .Distinct().OrderBy(package => package, StringComparer.OrdinalIgnoreCase).ToList();
        Add("NbIotConformance", Read(Root, "LICENSE"));
        Add("The DejaVu Sans fonts", Read(Root, "src/NbIotConformance.Reports/Pdf/Fonts/DejaVu-LICENSE.txt"));
        Add("The packages, all with unchanged source code", string.Concat(packages.Select(Describe)));
        foreach (string licence in Directory.GetFiles(Combine(Root, "release/licences")).OrderBy(name => name, StringComparer.Ordinal))
        {
            Add($"Licence: {GetFileNameWithoutExtension(licence)}", Read(licence));
        }

        var printed = new HashSet<string>();
        packages.ForEach(package => AddOwnNotices(package, printed));
        File.WriteAllText(Path, text.ToString());
        return !Log.HasLoggedErrors;
    }

    private static string Read(params string[] path) => File.ReadAllText(Combine(path)).Replace("\r", "");

    private void Add(string heading, string body) => text.Append($"\n\n==== {heading} ====\n\n{body}");

    private string Describe(string package)
    {
        string id = package.Split(' ')[0];
        bool Matches(string pattern) => pattern.EndsWith("*") ? id.StartsWith(pattern.TrimEnd('*'), StringComparison.Ordinal) : id == pattern;
        var entry = Read(Root, "release/packages.txt").Split('\n').Select(line => line.Split('|')).FirstOrDefault(cells => Matches(cells[0]));
        if (entry == null)
        {
            Log.LogError($"The package {id} is inside the tool, but release/packages.txt does not give its licence. Add a line for it.");
            return "";
        }

        return $"{package}\n    Copyright (c) {entry[2]}\n    Licence: {entry[1]}\n    Source code: {entry[3]}\n";
    }

    private void AddOwnNotices(string package, HashSet<string> printed)
    {
        string folder = Combine(Cache, package.ToLowerInvariant().Replace(' ', '/'));
        if (!Directory.Exists(folder))
        {
            Log.LogError($"The package {package} is not in {Cache}, so its notices cannot be copied.");
        }

        foreach (string name in new[] { "LICENSE.TXT", "THIRD-PARTY-NOTICES.TXT" }.Where(name => File.Exists(Combine(folder, name))))
        {
            if (printed.Add(Read(folder, name)))
            {
                Add($"{name} of {package.Split(' ')[0]}, and of any other package with the same text", Read(folder, name));
            }
        }
    }
}
