using System.Text;
using System.Xml.Linq;
using NbIotConformance.Phy.Dsp;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Draws a survey as one SVG file: the spectrogram, and under it the spectrum and the CCDF of the power.</summary>
public static class SurveyPicture
{
    private const int Width = 1100;
    private const int UpperHeight = 420;
    private const int LowerHeight = 320;
    private const int MostRows = 256;
    private const double RangeDb = 80;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly OxyColor Ink = OxyColor.FromRgb(0x1F, 0x4E, 0x9C);

    public static void Write(string path, Capture capture, CaptureSurvey survey)
    {
        var picture = new XElement(
            Svg + "svg",
            new XAttribute("width", Width),
            new XAttribute("height", UpperHeight + LowerHeight),
            new XAttribute("viewBox", FormattableString.Invariant($"0 0 {Width} {UpperHeight + LowerHeight}")),
            Panel("spectrogram", Spectrogram(capture, survey), new OxyRect(0, 0, Width, UpperHeight)),
            Panel("spectrum", Spectrum(survey), new OxyRect(0, UpperHeight, Width / 2, LowerHeight)),
            Panel("ccdf", Ccdf(survey), new OxyRect(Width / 2, UpperHeight, Width / 2, LowerHeight)));
        OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(picture.ToString())));
    }

    private static XElement Panel(string id, PlotModel plot, OxyRect place)
    {
        (plot.Background, plot.DefaultFont, plot.TitleFontSize) = (OxyColors.White, "sans-serif", 14);
        (plot.Culture, plot.Padding) = (System.Globalization.CultureInfo.InvariantCulture, new OxyThickness(14));
        string text = SvgExporter.ExportToString(plot, place.Width, place.Height, isDocument: false);

        // Every plot numbers its clip paths from 1.
        var panel = XElement.Parse(text[text.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("id=\"clipPath", $"id=\"{id}", StringComparison.Ordinal).Replace("url(#clipPath", $"url(#{id}", StringComparison.Ordinal));
        panel.Add(new XAttribute("x", place.Left), new XAttribute("y", place.Top));
        return panel;
    }

    private static PlotModel Spectrogram(Capture capture, CaptureSurvey survey)
    {
        // Each row shows the strongest of its bins, so that a narrow burst in a wide capture stays visible.
        int merged = Math.Max(1, survey.Analyzer.Bins / MostRows), columns = Math.Max(2, survey.Spectrogram.Length);
        var levels = new double[columns, survey.Analyzer.Bins / merged];
        for (int column = 0; column < columns; column++)
        {
            foreach (var (row, bins) in survey.Spectrogram[column % survey.Spectrogram.Length].Chunk(merged).Index())
            {
                levels[column, row] = Density(survey, bins.Max());
            }
        }

        var sorted = levels.Cast<double>().Order().ToList();
        double top = sorted[^1], bottom = Math.Clamp(sorted[sorted.Count / 10], top - RangeDb, top - 10), msPerSample = 1e3 / capture.SampleRateHz;
        var palette = OxyPalettes.Viridis(200);
        var plot = new PlotModel { Title = $"Spectrogram of {Quoting.Quote(Path.GetFileName(capture.Name))}" };
        plot.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "dBFS per kHz",
            Palette = palette,
            Minimum = bottom,
            Maximum = top,
            AxisTitleDistance = 10,
            AxisDistance = 6,
        });
        plot.Axes.Add(Axis(AxisPosition.Bottom, "Time (ms)"));
        plot.Axes.Add(Axis(AxisPosition.Left, "Frequency (kHz)"));
        plot.Series.Add(new HeatMapSeries
        {
            X0 = survey.StartSample * msPerSample,
            X1 = (survey.StartSample + survey.Samples) * msPerSample,
            Y0 = survey.Analyzer.FrequencyHz(-0.5) / 1e3,
            Y1 = survey.Analyzer.FrequencyHz(survey.Analyzer.Bins - 0.5) / 1e3,
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
            Data = levels,
        });
        return plot;
    }

    private static PlotModel Spectrum(CaptureSurvey survey)
    {
        var points = Enumerable.Range(0, survey.Analyzer.Bins)
            .Select(bin => new DataPoint(survey.Analyzer.FrequencyHz(bin) / 1e3, Density(survey, survey.Spectrogram.Average(column => column[bin]))));
        var level = Axis(AxisPosition.Left, "dBFS per kHz");
        (level.MinimumPadding, level.MaximumPadding, level.MinimumRange) = (0.05, 0.05, 10);
        return new PlotModel
        {
            Title = "Mean spectrum, without DC",
            Axes = { Axis(AxisPosition.Bottom, "Frequency (kHz)"), level },
            Series = { new LineSeries { ItemsSource = points.ToList(), Color = Ink, StrokeThickness = 1.5 } },
        };
    }

    private static PlotModel Ccdf(CaptureSurvey survey)
    {
        const int Points = 100;
        double rarest = Math.Clamp(1.0 / survey.Samples, 1e-6, 0.1);
        var power = Axis(AxisPosition.Bottom, "Power over its mean (dB)");
        (power.Minimum, power.AbsoluteMinimum, power.MaximumPadding, power.MinimumRange) = (0, 0, 0.05, 1);
        var share = new LogarithmicAxis
        {
            Position = AxisPosition.Left,
            Title = "Share of samples above",
            Minimum = rarest,
            Maximum = 1,
            AxisTitleDistance = 28,
            MajorGridlineStyle = LineStyle.Dot,
        };
        var plot = new PlotModel
        {
            Title = survey.Levels.Count > 1
            ? "CCDF of each antenna, silences included"
            : "CCDF, silences included",
            Axes = { power, share }
        };
        foreach (var level in survey.Levels.Where(level => level.MeanPower > 0))
        {
            var points = Enumerable.Range(0, Points + 1).Select(step => Math.Pow(rarest, (double)step / Points))
                .Select(above => new DataPoint(Math.Max(-1, Decibels.FromPower(level.Powers.Quantile(1 - above) / level.MeanPower)), above));
            plot.Series.Add(new LineSeries { ItemsSource = points.ToList(), Color = Ink, StrokeThickness = 1.5 });
        }

        return plot;
    }

    private static double Density(CaptureSurvey survey, double binPower) =>
        Decibels.FromPower(Math.Max(1e-30, binPower * 1e3 / survey.Analyzer.BinHz));

    private static LinearAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = title,
        MinimumPadding = 0,
        MaximumPadding = 0,
        AxisTitleDistance = 12,
        MajorGridlineStyle = LineStyle.Dot,
    };
}
