using System.CommandLine;
using VmSimRepl.Traces;

namespace VmSimRepl.Cli;

/// <summary>vmsim trace: counts the faults of a trace under replacement policies.</summary>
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

    private readonly (MachineSetting Setting, Option<string> Flag)[] _machine =
    [
        .. MachineSetting
            .All.Where(setting => setting.Name is "tlb" or "tlb-policy" or "seed")
            .Select(setting => (setting, Flag.Text("--" + setting.Name, setting.ValueName ?? "", setting.Help))),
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
        Option[] output = [trace._format, trace._steps, trace._explain, trace._plot, trace._axes];
        foreach (Option option in trace._source.Flags.Concat(trace._machine.Select(each => each.Flag)).Concat(output))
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

    /// <returns>A copy of the trace in memory, since a pipe cannot be read again for the totals.</returns>
    private static PageTrace PrintSteps(PageTrace trace, Request request, TraceOptions options, bool explain)
    {
        var (frames, policies) = (request.Frames, request.Policies);
        string flag = explain ? "--explain" : "--steps";
        if (request.Format != "table")
            throw new InputException($"{flag} cannot go with --format {request.Format}.");
        if (frames.Length * policies.Length > TraceLimits.StepGrids || frames.Max() > TraceLimits.StepFrames)
            throw new InputException(
                $"{flag} prints at most {TraceLimits.StepGrids} grids, of at most "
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

    private static void PrintResults(IReadOnlyList<TraceResult> results, Request request)
    {
        if (request.Format == "table")
        {
            Ink.Print(ResultTable.Of(results));
            return;
        }
        Ink.Print(request.Format == "csv" ? ResultExport.Csv(results) : ResultExport.Json(results));
        foreach (string anomaly in request.Frames.Length > 1 ? ResultTable.Anomalies(results) : [])
            Ink.PrintToErrors(anomaly);
    }

    private int Run(ParseResult parsed)
    {
        Request request = ReadRequest(parsed);
        using var progress = new ProgressLine();
        TraceOptions options = ReadOptions(parsed, progress);
        PageTrace trace = _source.Open(parsed, warning =>
        {
            progress.Dispose();
            Ink.PrintWarning(warning);
        });
        if (parsed.GetValue(_explain) || parsed.GetValue(_steps))
            trace = PrintSteps(trace, request, options, parsed.GetValue(_explain));

        IReadOnlyList<TraceResult> results = trace.Run(request.Frames, request.Policies, options);
        progress.Dispose();
        Ink.PrintToErrors(trace.Describe());
        PrintResults(results, request);
        if (request.Plot is not null)
        {
            string name = parsed.GetValue(_source.File) is { } file and not "-" ? $" in {Path.GetFileName(file)}" : "";
            results.Plot(request.Plot, "Page faults" + name, request.Axes);
        }
        return ExitCodes.Done;
    }

    private Request ReadRequest(ParseResult parsed)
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
        return new(frames, policies, format, plot, axes);
    }

    private TraceOptions ReadOptions(ParseResult parsed, ProgressLine progress)
    {
        var machine = new VmSimOptions();
        foreach (var (setting, flag) in _machine)
            machine = parsed.Read(flag, text => setting.Apply(machine, text), machine);
        return new()
        {
            Tlb = machine.Tlb,
            TlbPolicy = machine.TlbPolicy,
            Seed = machine.Seed,
            Progress = (stage, references) => progress.Show($"{stage}: {Spell.Count(references, "reference")}"),
        };
    }

    // The path is checked early, so that a mistake does not waste a long replay.
    private static string PlotPath(string path) =>
        !path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
            ? throw new InputException($"the chart is an SVG file, so '{path}' must end in .svg.")
        : !Directory.Exists(UserFiles.FolderOf(path))
            ? throw new InputException($"the folder of {path} does not exist.")
        : path;

    private sealed record Request(int[] Frames, Policy[] Policies, string Format, string? Plot, string Axes);
}
