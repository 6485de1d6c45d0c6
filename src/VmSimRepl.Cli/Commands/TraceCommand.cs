using System.CommandLine;
using VmSimRepl.Traces;
using Command = System.CommandLine.Command;

namespace VmSimRepl.Cli;

/// <summary>vmsim trace.</summary>
internal sealed class TraceCommand
{
    private readonly TraceSource _source = new();
    private readonly Option<string> _frames = Flag.Text(
        "--frames",
        "LIST",
        "Numbers of frames, such as 3,4,8 or 1..64"
    );
    private readonly Option<string> _policies = Flag.Text(
        "--policy",
        "LIST",
        $"Any of {PolicyNames.Live}, opt [default: {Policy.Default}]"
    );
    private readonly Option<string> _format = Flag.Text("--format", "FORMAT", "table, csv or json [default: table]");
    private readonly Option<bool> _steps = Flag.Switch("--steps", "Print the frames after each reference");
    private readonly Option<bool> _explain = Flag.Switch("--explain", "The same, with the reason for each victim");
    private readonly Option<string> _plot = Flag.Text("--plot", "FILE.svg", "Draw faults against frames");
    private readonly Option<string> _axes = Flag.Text(
        "--axes",
        "AXES",
        $"For --plot: {string.Join(", ", ChartAxes.Names)} [default: auto]"
    );

    private readonly (MachineSetting Setting, Option<string> Flag)[] _shared =
    [
        .. MachineSetting
            .All.Where(setting => setting.Name is "tlb" or "tlb-policy" or "seed")
            .Select(setting => (setting, Flag.Text("--" + setting.Name, setting.ValueName, setting.Help))),
    ];

    public static Definition Define()
    {
        var trace = new TraceCommand();
        var command = new Command("trace", "Count the faults of a trace under replacement policies")
        {
            trace._source.File,
            trace._frames,
            trace._policies,
        };
        foreach (
            Option option in (Option[])
                [
                    .. trace._source.Flags,
                    .. trace._shared.Select(each => each.Flag),
                    trace._format,
                    trace._steps,
                    trace._explain,
                    trace._plot,
                    trace._axes,
                ]
        )
            command.Add(option);
        command.SetAction(trace.Run);
        return new(
            command,
            "vmsim trace --pages 1,2,3,4,1,2,5,1,2,3,4,5 --frames 3,4 --policy fifo --steps",
            "vmsim trace --pages 1,2w,3,1,4,2 --frames 3 --policy clock --tlb 2 --explain",
            "vmsim trace gcc.trace.gz --frames 1..64 --policy lru,clock,opt --plot gcc.svg",
            "vmsim trace lab.txt --columns pid,op,address --frames 8 --policy nru:20",
            "vmsim trace addresses.txt --page-size 256 --frames 128 --tlb 16 --format json"
        );
    }

    private static int[] Frames(string text) =>
        [.. Flag.List(text, 1, int.MaxValue, TraceLimits.Results).Select(count => (int)count)];

    private static Policy[] Policies(string text) =>
        text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) is [_, ..] names
            ? Array.ConvertAll(names, name => (Policy)name)
            : [text];

    private static PageTrace PrintSteps(
        PageTrace trace,
        int[] frames,
        Policy[] policies,
        TraceOptions options,
        bool explain
    )
    {
        if (frames.Length * policies.Length > TraceLimits.StepGrids || frames.Max() > TraceLimits.StepFrames)
            throw new InputException(
                $"{(explain ? "--explain" : "--steps")} prints at most {TraceLimits.StepGrids} grids, of at most "
                    + $"{TraceLimits.StepFrames} frames. Ask for fewer."
            );

        PageTrace kept = trace.ForSteps();
        foreach (var (policy, count) in policies.SelectMany(policy => frames.Select(count => (policy, count))))
        {
            if (explain)
                kept.ExplainSteps(count, policy, options);
            else
                kept.DumpSteps(count, policy, options);
            Ink.Print("");
        }
        return kept;
    }

    private int Run(ParseResult parsed)
    {
        int[] frames = parsed.Read<int[]?>(_frames, Frames, null)
            ?? throw new InputException(
                "Say how many frames to try, as in --frames 8, --frames 3,4 or --frames 1..64."
            );
        Policy[] policies = parsed.Read(_policies, Policies, [Policy.Default]);
        string format = parsed.Read(_format, text => Flag.OneOf(text, "table", "csv", "json"), "table");
        string? plot = parsed.Read<string?>(_plot, PlotPath, null);
        string axes = parsed.Read(_axes, text => Flag.OneOf(text, ChartAxes.Names), "auto");
        if (plot is null && parsed.GetValue(_axes) is not null)
            throw new InputException("--axes is for a chart. Add --plot FILE.svg.");
        if (parsed.GetValue(_source.File) is [_, ..] input)
            InputFiles.Add(input);
        if (plot is not null)
            InputFiles.Protect(plot);

        using var progress = new ProgressLine();
        VmSimOptions shared = _shared.Aggregate(new VmSimOptions(), (sofar, each) =>
            parsed.Read(each.Flag, text => each.Setting.Apply(sofar, text), sofar)
        );
        var options = new TraceOptions
        {
            Tlb = shared.Tlb,
            TlbPolicy = shared.TlbPolicy,
            Seed = shared.Seed,
            Progress = (stage, references) => progress.Show($"{stage}: {Spell.Count(references, "reference")}"),
        };
        PageTrace trace = _source.Open(parsed, warning =>
        {
            progress.Dispose();
            Ink.PrintWarning(warning);
        });
        bool explain = parsed.GetValue(_explain);
        if (explain || parsed.GetValue(_steps))
            trace =
                format == "table"
                    ? PrintSteps(trace, frames, policies, options, explain)
                    : throw new InputException(
                        $"{(explain ? "--explain" : "--steps")} cannot go with --format {format}."
                    );

        IReadOnlyList<TraceResult> results = trace.Run(frames, policies, options);
        progress.Dispose();
        Ink.PrintToErrors(trace.Describe());
        Ink.Print(
            format == "table" ? ResultTable.Of(results)
            : format == "csv" ? ResultExport.Csv(results)
            : ResultExport.Json(results)
        );
        if (format != "table" && frames.Length > 1)
        {
            foreach (string anomaly in ResultTable.Anomalies(results))
                Ink.PrintToErrors(anomaly);
        }
        if (plot is not null)
            results.Plot(
                plot,
                parsed.GetValue(_source.File) is { } file and not "-"
                    ? $"Page faults in {Path.GetFileName(file)}"
                    : "Page faults",
                axes
            );
        return ExitCodes.Done;
    }

    // Checked before the replay, which may be long.
    private static string PlotPath(string path) =>
        !path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
            ? throw new InputException($"the chart is an SVG file, so '{path}' must end in .svg.")
        : !Directory.Exists(UserFiles.FolderOf(path))
            ? throw new InputException($"the folder of {path} does not exist.")
        : path;
}
