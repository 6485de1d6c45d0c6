using System.CommandLine;
using VmSimRepl.Traces;
using Command = System.CommandLine.Command;

namespace VmSimRepl.Cli;

/// <summary>vmsim trace.</summary>
internal sealed class TraceCommand
{
    private const int LongestPageList = 10_000_000;

    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A trace, plain or gzipped; - reads standard input",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _pages = Flag.Text("--pages", "LIST", "Page numbers to replay, instead of a file");
    private readonly Option<string> _frames = Flag.Text(
        "--frames",
        "LIST",
        "Numbers of frames, such as 3,4,8 or 1..64"
    );
    private readonly Option<string> _policies = Flag.Text(
        "--policy",
        "LIST",
        $"Any of {string.Join(", ", Policy.All)} [default: {Policy.Default}]"
    );
    private readonly Option<string> _pageSize = Flag.Text("--page-size", "SIZE", "A power of two [default: 4K]");
    private readonly Option<string> _input = Flag.Text(
        "--input",
        "FORMAT",
        $"One of {TraceFormat.Names} [default: by content]"
    );
    private readonly Option<string> _format = Flag.Text("--format", "FORMAT", "table, csv or json [default: table]");
    private readonly Option<bool> _steps = Flag.Switch("--steps", "Print the frames after each reference");
    private readonly Option<string> _plot = Flag.Text("--plot", "FILE.svg", "Draw faults against frames");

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
            trace._file,
            trace._pages,
            trace._frames,
            trace._policies,
            trace._pageSize,
        };
        foreach (
            Option option in (Option[])
                [.. trace._shared.Select(each => each.Flag), trace._input, trace._format, trace._steps, trace._plot]
        )
            command.Add(option);
        command.SetAction(trace.Run);
        return new(
            command,
            "vmsim trace --pages 1,2,3,4,1,2,5,1,2,3,4,5 --frames 3,4 --policy fifo --steps",
            "vmsim trace gcc.trace.gz --frames 1..64 --policy lru,clock,opt --plot gcc.svg",
            "vmsim trace addresses.txt --page-size 256 --frames 128 --tlb 16 --format json"
        );
    }

    private static int[] Frames(string text) =>
        [.. Flag.List(text, 1, int.MaxValue, TraceLimits.Results).Select(count => (int)count)];

    private static Policy[] Policies(string text) =>
        text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) is [_, ..] names
            ? Array.ConvertAll(names, name => (Policy)name)
            : [text];

    private static PageTrace PrintSteps(PageTrace trace, int[] frames, Policy[] policies, TraceOptions options)
    {
        if (frames.Length * policies.Length > TraceLimits.StepGrids || frames.Max() > TraceLimits.StepFrames)
            throw new InputException(
                $"--steps prints at most {TraceLimits.StepGrids} grids, of at most "
                    + $"{TraceLimits.StepFrames} frames. Ask for fewer."
            );

        PageTrace kept = trace.ForSteps();
        foreach (var (policy, count) in policies.SelectMany(policy => frames.Select(count => (policy, count))))
        {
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
        if (parsed.GetValue(_file) is [_, ..] input)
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
            Progress = progress.Show,
        };
        PageTrace trace = Open(parsed, warning =>
        {
            progress.Dispose();
            Ink.PrintWarning(warning);
        });
        if (parsed.GetValue(_steps))
            trace =
                format == "table"
                    ? PrintSteps(trace, frames, policies, options)
                    : throw new InputException($"--steps cannot go with --format {format}.");

        IReadOnlyList<TraceResult> results = trace.Run(frames, policies, options);
        progress.Dispose();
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
                parsed.GetValue(_file) is { } file and not "-"
                    ? $"Page faults in {Path.GetFileName(file)}"
                    : "Page faults"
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

    private PageTrace Open(ParseResult parsed, Action<string> warn)
    {
        string? file = parsed.GetValue(_file);
        List<long>? pages = parsed.Read<List<long>?>(
            _pages,
            text => Flag.List(text, 0, long.MaxValue, LongestPageList),
            null
        );
        long? pageSize = parsed.Read<long?>(
            _pageSize,
            text => PageTrace.RequirePageSize(NumberText.ParseSize(text)),
            null
        );
        return (file, pages) switch
        {
            (null, not null) when parsed.GetValue(_input) is { } input && TraceFormat.Named(input) is not PagesFormat =>
                throw new InputException($"--pages takes page numbers, so --input {input} does not apply."),
            (null, not null) => PageTrace.FromReferences(pages.Select(page => new Reference((ulong)page, false))),
            ("-", null) => PageTrace.FromStream(
                Console.OpenStandardInput,
                "standard input",
                pageSize,
                parsed.GetValue(_input),
                warn
            ),
            (not null, null) => PageTrace.FromFile(file, pageSize, parsed.GetValue(_input), warn),
            (null, null) => throw new InputException(
                "Name a trace file, or - for standard input, or give --pages LIST."
            ),
            _ => throw new InputException(
                $"Give --pages or a file, not both ({file}). A list with spaces needs quotes."
            ),
        };
    }
}
