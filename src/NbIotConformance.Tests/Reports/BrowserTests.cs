using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Gating;
using NbIotConformance.Reports.Histories;
using NbIotConformance.Reports.Html;
using NbIotConformance.Tests.Gating;
using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace NbIotConformance.Tests.Reports;

/// <summary>The HTML pages in headless Chromium. Every test also fails on a console message or a network request.</summary>
[Category(Categories.Long)]
internal sealed class BrowserTests
{
    /// <summary>What lies outside the window, spills out of its box, or is chart text on top of other chart text.</summary>
    private const string FindClipping = """
        const faults = [];
        for (const element of document.querySelectorAll("body *")) {
          const box = element.getBoundingClientRect();
          const spills = element.matches("td, th, dd, dt, p, pre, li, h1, h3") && element.scrollWidth > element.clientWidth + 1;
          const outside = box.left < 0 || box.right > document.documentElement.clientWidth;
          if (box.width > 0 && (spills || outside)) faults.push(element.outerHTML.slice(0, 120));
        }
        for (const chart of document.querySelectorAll("figure > svg, .scale")) {
          const boxes = [...chart.querySelectorAll("text, small")].map((text) => [text.textContent, text.getBoundingClientRect()]);
          boxes.forEach(([text, a], i) => boxes.slice(0, i).forEach(([other, b]) => {
            if (a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3) faults.push(`${text} over ${other}`);
          }));
        }
        return faults;
        """;

    private TempFolder folder = null!;
    private ChromeDriver browser = null!;

    [OneTimeSetUp]
    public void StartBrowser()
    {
        // Explicit paths keep Selenium from downloading a browser or a driver.
        var options = new ChromeOptions { BinaryLocation = Needs.Program("chromium") };
        var service = ChromeDriverService.CreateDefaultService(Needs.Program("chromedriver"));
        options.AddArguments("--headless", "--disable-gpu", "--disable-background-networking", "--disable-dev-shm-usage");
        options.AddArguments(Environment.IsPrivilegedProcess ? ["--no-sandbox"] : []);
        options.SetLoggingPreference(LogType.Browser, LogLevel.All);
        options.SetLoggingPreference(LogType.Performance, LogLevel.All);
        service.InitializationTimeout = TimeSpan.FromMinutes(2);
        folder = new TempFolder();
        browser = new ChromeDriver(service, options, TimeSpan.FromMinutes(3));
        browser.Navigate().GoToUrl("about:blank");
        browser.Manage().Logs.GetLog(LogType.Performance);
    }

    [OneTimeTearDown]
    public void StopBrowser()
    {
        browser?.Dispose();
        folder?.Dispose();
    }

    [TearDown]
    public void The_page_was_quiet_and_loaded_only_itself()
    {
        var requests = browser.Manage().Logs.GetLog(LogType.Performance).Select(entry => JsonElement.Parse(entry.Message).GetProperty("message"))
            .Where(message => message.GetProperty("method").ValueEquals("Network.requestWillBeSent"))
            .Select(message => message.GetProperty("params").GetProperty("request").GetProperty("url").GetString());

        requests.Where(url => url != "data:,").Should().Equal(browser.Url);
        browser.Manage().Logs.GetLog(LogType.Browser).Select(entry => entry.Message).Should().BeEmpty();
    }

    [Test]
    public void Rows_and_their_details_are_filtered_by_text_and_by_verdict_but_not_in_print()
    {
        Open(SampleRuns.Mixed());
        ShownRows().Should().HaveCount(7);

        browser.FindElement(By.Id("search")).SendKeys("EPA nprach");
        ShownRows().Should().Equal("fdd-f0-r8-epa1", "fdd-f0-r9-epa1");

        browser.FindElement(By.CssSelector("option[value=fail]")).Click();
        ShownRows().Should().Equal("fdd-f0-r9-epa1");
        Texts("article h3").Should().Equal("36.104/nprach/fdd-f0-r9-epa1");
        Texts("#shown").Should().Equal("1 of 7 rows shown");

        browser.ExecuteScript("dispatchEvent(new Event('beforeprint'))");
        ShownRows().Should().HaveCount(7);
    }

    [Test]
    public void Rows_sort_by_number_and_by_severity_with_empty_cells_last()
    {
        Open(SampleRuns.Mixed());

        browser.FindElement(By.CssSelector("[data-sort=margin]")).Click();
        ShownRows().Should().StartWith(["fdd-f0-r9-epa1", "a16-1-r2", "fdd-f0-r8-epa1"]);

        browser.FindElement(By.CssSelector("[data-sort=margin]")).Click();
        ShownRows().Should().StartWith(["fdd-f0-r8-epa1", "a16-1-r2", "fdd-f0-r9-epa1"]);

        browser.FindElement(By.CssSelector("[data-sort=verdict]")).Click();
        Texts("#results td:nth-child(2)").Should().Equal("! Error", "✗ Fail", "✗ Fail", "? Inconclusive", "○ Skipped", "✓ Pass", "✓ Pass");
    }

    [Test]
    public void Plots_are_drawn_and_margin_bars_are_to_scale()
    {
        Open(SampleRuns.Mixed());

        browser.FindElements(By.CssSelector("figure > svg")).Should().HaveCount(6).And.OnlyContain(plot => plot.Size.Height > 150);
        Texts("#case-1 svg text").Should().Contain(["0.1", "1", "10", "100"]);
        var bars = browser.FindElements(By.CssSelector(".fill"));
        ((double)bars[0].Size.Width / bars[1].Size.Width).Should().BeApproximately(6.5 / 1.2, 0.1);
        (bars[1].Location.X + bars[1].Size.Width).Should().BeCloseTo(bars[0].Location.X, 1, "a negative margin runs to the left of 0");
    }

    [Test]
    public void The_first_screen_has_the_verdict_and_nothing_is_clipped([Values(1280, 930, 360)] int width, [Values] bool hostile)
    {
        Open(hostile ? SampleRuns.WithText("<script>alert(1)</script>基站" + new string('W', 40)) : SampleRuns.Mixed(), width);

        Clipping().Should().BeEmpty();
        browser.FindElements(By.CssSelector("h1, #verdict, #standing, #tallies")).Should().HaveCount(4)
            .And.OnlyContain(part => part.Location.Y < 600);
        browser.FindElements(By.TagName("script")).Should().ContainSingle();
    }

    [Test]
    public void A_comparison_has_both_curves_on_one_plot([Values(1280, 360)] int width)
    {
        Open(HtmlWriter.Write(new Comparison([new("a", SampleRuns.Passing()), new("b", SampleRuns.Passing(gainDb: -2))])), width);

        Texts("#row-1 .legend li").Should().StartWith(["acme 1.2 (1)", "acme 1.2 (2)"]);
        Clipping().Should().BeEmpty();
    }

    [Test]
    public void A_dossier_is_grouped_by_clause_and_a_filter_hides_the_empty_groups([Values(1280, 360)] int width)
    {
        Open(Dossier.Results, width);

        Texts("#results .part").Should().HaveCount(6);
        Clipping().Should().BeEmpty();
        browser.FindElement(By.Id("search")).SendKeys("dynamic-range");
        Texts("#results .part").Should().Equal("TS 36.104 clause 7.3: Dynamic range");
    }

    [Test]
    public void The_other_pages_open_with_their_answer([Values("gate", "history", "sweep")] string page, [Values(1280, 360)] int width)
    {
        string row = Faulty.Rows("t/a");
        var baseline = new Faulty().Record(row);
        var gate = new Faulty { LossDb = 1.5 }.Gate(row, baseline);
        string Swept()
        {
            Nbiot.Run("sweep", "36.104/npusch2/15khz-r1-epa5", "--snr", "-6:6:12", "--max-trials", "100", "--out", folder.PathOf("sweep"));
            return File.ReadAllText(folder.PathOf("sweep/sweep.html"));
        }

        Open(
            page switch
            {
                "gate" => HtmlWriter.Write(new GateReport(gate)),
                "history" => HtmlWriter.Write(new History([new(new("a", "0"), baseline), new(new("b", "1"), gate)])),
                _ => Swept(),
            },
            width);

        Clipping().Should().BeEmpty();
        browser.FindElements(By.CssSelector("#verdict, #reasons, #next")).Should().HaveCount(3).And.OnlyContain(part => part.Location.Y < 600);
    }

    private void Open(RunResults results, int width = 1280) => Open(Rendered.Of(results).Html, width);

    private void Open(string html, int width)
    {
        browser.ExecuteCdpCommand(
            "Emulation.setDeviceMetricsOverride", new() { ["width"] = width, ["height"] = 720, ["deviceScaleFactor"] = 1, ["mobile"] = false });
        browser.Navigate().GoToUrl(new Uri(folder.Write($"{TestContext.CurrentContext.Test.ID}.html", html)));
    }

    private IEnumerable<string> Clipping() => Strings(browser.ExecuteScript(FindClipping));

    private IEnumerable<string> ShownRows() => Texts("#results .name a").Select(id => id.Split('/')[^1]);

    private IEnumerable<string> Texts(string selector) => Strings(browser.ExecuteScript(
        "return [...document.querySelectorAll(arguments[0])].filter((part) => part.checkVisibility()).map((part) => part.textContent)", selector));

    private static IEnumerable<string> Strings(object? list) => ((IEnumerable<object>)list!).Cast<string>();
}
