using System.CommandLine;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;

namespace NbIotConformance.Cli.Commands;

internal sealed class InspectCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot inspect modem.sigmf-meta --picture modem.svg",
        "nbiot inspect rx0.sc16 rx1.sc16 --sample-rate 1920000 --start-sample 96000 --samples 15360 --json",
    ];

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints one JSON object" };
        var picture =
            new Option<string?>("--picture") { Description = "Also draws the spectrogram, spectrum and CCDF into this .svg file", HelpName = "FILE" };
        var command = new Command("inspect", "Describes a capture: rate, length, level, PAPR, bursts and faults") { json, picture };
        var captures = new CaptureFileOptions(command, "The first sample to look at [default: 0]");
        command.SetAction(parsed =>
        {
            string? picturePath = parsed.GetValue(picture);
            if (picturePath?.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) == false)
            {
                throw new InputException($"--picture is '{picturePath}'. The picture is SVG, so use a name that ends in .svg.");
            }

            using var capture = captures.Open(parsed, verify: false);
            var (start, end) = captures.Part(parsed, capture);
            var survey = SurveyAndVerify(capture, start ?? 0, end);
            survey.CheckBursts();
            if (picturePath is not null)
            {
                SurveyPicture.Write(picturePath, capture, survey);
            }

            var output = new SurveyOutput(capture, survey);
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(terminal.Output, output.ToJson());
            }
            else
            {
                output.WriteText(terminal.Output);
            }

            return 0;
        });
        return command;
    }

    // A checksum takes as long as the survey, so they run side by side. A wrong checksum is reported before whatever it causes.
    private static CaptureSurvey SurveyAndVerify(Capture capture, long start, long end)
    {
        var verifying = Task.Run(capture.VerifyChecksums);
        try
        {
            return new CaptureSurvey(capture, start, end - start);
        }
        finally
        {
            verifying.GetAwaiter().GetResult();
        }
    }
}
