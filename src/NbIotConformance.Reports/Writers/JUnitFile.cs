using System.Globalization;
using System.Xml.Linq;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Writers;

/// <summary>The elements of a JUnit report.</summary>
internal static class JUnitFile
{
    public static XElement Test(string suite, string name, double seconds, XElement content) =>
        new("testcase", new XAttribute("classname", suite), new XAttribute("name", name), new XAttribute("time", Seconds(seconds)), content);

    public static XElement Mark(string element, string? type, string message, string? body = null) =>
        new(element, type is null ? null : new XAttribute("type", type), new XAttribute("message", message), body);

    public static string Write(string suite, RunEnvironment? run, IEnumerable<(string Name, string Value)> properties, List<XElement> tests)
    {
        XAttribute[] totals =
        [
            new("name", suite),
            new("tests", tests.Count),
            new("failures", tests.Elements("failure").Count()),
            new("errors", tests.Elements("error").Count()),
            new("time", Seconds(run?.Seconds ?? 0)),
        ];
        var started = run?.Started.UtcDateTime.ToString("s", CultureInfo.InvariantCulture);
        var entries = properties.Select(entry => new XElement("property", new XAttribute("name", entry.Name), new XAttribute("value", entry.Value)));
        var root = new XElement("testsuites", totals, new XElement(
            "testsuite",
            totals,
            new XAttribute("skipped", tests.Elements("skipped").Count()),
            started is null ? null : new XAttribute("timestamp", started),
            new XElement("properties", entries),
            tests));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root.ToString().ReplaceLineEndings("\n")}\n";
    }

    private static string Seconds(double seconds) => NumberText.Decimals(double.IsFinite(seconds) ? seconds : 0, 3);
}
