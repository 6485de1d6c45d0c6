namespace VmSimRepl.Cli.Tests;

public sealed class RunTests : Shell
{
    [Theory]
    [InlineData("run nope.csx", "nope.csx")]
    [InlineData("random-hop", "vmsim run random-hop")]
    [InlineData("run --bogus 1 random-hop 5", "--bogus")]
    [InlineData("run -frames 3 random-hop", "-frames here. Did you mean --frames?")]
    [InlineData("run -v random-hop", "no flag -v")]
    [InlineData("init -v", "no flag -v")]
    [InlineData("run --frames 3", "--frames needs a script")]
    [InlineData("quiz --student Ada", "--student needs a lab")]
    [InlineData("eval", "eval --help")]
    [InlineData("eval --real-memory lots 1", "--real-memory: 'lots'")]
    [InlineData("eval --real-memory 1K 1", "5M or more")]
    [InlineData("eval --frames 0 1", "--frames: '0'")]
    [InlineData("eval --policy opt 1", "--save-trace")]
    [InlineData("eval --timeout never 1", "'never'")]
    [InlineData("eval --mmu nope.c 1", "nope.c")]
    [InlineData("check nope.csx", "nope.csx")]
    [InlineData("debug", "Name your MMU")]
    [InlineData("debug m.csx 0x100000000", "0x100000000")]
    [InlineData("debug --tlb 2 m.csx", "a check has its own machine")]
    [InlineData("replay --frames 3 a.md", "--frames")]
    [InlineData("check lab.md", "vmsim replay lab.md")]
    [InlineData("trace --pages 1 --frames 1 --page-size 0", "--page-size")]
    [InlineData("trace --pages 1", "--frames")]
    [InlineData("trace --pages 1 --frames 9..3", "3..9")]
    [InlineData("trace --pages 1 --frames 1..2000000000", "limit")]
    [InlineData("trace --pages 1 --frames 1 --policy best", "'best'")]
    public void Bad_usage_is_exit_2_with_the_offending_value(string arguments, string named)
    {
        Result result = Vmsim(arguments.Split(' '));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(named, result.Errors);
    }

    [Theory]
    [InlineData("-5", 0, "-5")]
    [InlineData("Environment.ExitCode = 4; 7", 4, "7")]
    [InlineData("Environment.Exit(3)", 3, "")]
    [InlineData("nothing", 1, "")]
    [InlineData("sim.Read(-1)", 1, "")]
    [InlineData("Console.ReadLine()", 0, "null")]
    [InlineData("new Thread(() => { for (;;) { } }).Start(); for (;;) { }", 124, "")]
    public void Exit_codes_follow_the_contract(string code, int exitCode, string output)
    {
        Result result = Vmsim("eval", "--timeout", "3", code);
        Assert.Equal((exitCode, output), (result.ExitCode, result.Output));
    }

    [Fact]
    public void Everything_after_the_script_is_the_scripts_and_a_rerun_loads_no_compiler()
    {
        Variables["LC_ALL"] = "tr_TR.UTF-8";
        Folder.Write(
            "t.csx",
            """
            Console.WriteLine($"{string.Join('|', Args)} {sim.Options.Frames} {1.5} {"i".ToUpper()} größe");
            AppDomain.CurrentDomain.GetAssemblies().Any(each => each.FullName.StartsWith("Microsoft.CodeAnalysis"))
            """
        );
        Assert.Equal(
            new(0, "--help|a b 3 1.5 I größe\ntrue", ""),
            Vmsim("run", "--frames", "3", "t.csx", "--help", "a b")
        );
        Assert.Equal(new(0, "--frames  1.5 I größe\nfalse", ""), Vmsim("t.csx", "--frames"));
    }

    [Fact]
    public void Parallel_cold_runs_and_an_unusable_cache_cost_only_time()
    {
        Assert.All(Enumerable.Range(0, 2).AsParallel().Select(_ => Vmsim("eval", "6 * 7")).ToList(), result =>
            Assert.Equal(new(0, "42", ""), result)
        );
        Variables["XDG_CACHE_HOME"] = Folder.Write("a-file", "");
        Assert.Equal(new(0, "42", ""), Vmsim("eval", "6 * 7"));
    }

    [Fact]
    public void The_flag_overrules_the_variable()
    {
        Variables["VMSIM_REAL_MEM_SIZE"] = "5M";
        Assert.Equal(
            ("5 MiB", "8 MiB"),
            (
                Vmsim("eval", "sim.Options.RealMemory").Output,
                Vmsim("eval", "--real-memory=8 mb", "sim.Options.RealMemory").Output
            )
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("run")]
    [InlineData("eval")]
    [InlineData("replay")]
    [InlineData("quiz")]
    [InlineData("release")]
    [InlineData("grade")]
    [InlineData("check")]
    [InlineData("debug")]
    [InlineData("trace")]
    [InlineData("init")]
    public void Help_has_examples_and_fits_80_columns(string command)
    {
        Result help = Vmsim([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]);
        Assert.Contains($"Examples:\n  vmsim {command}", help.Output);
        Assert.All(help.Output.Split('\n'), line => Assert.InRange(line.TrimEnd().Length, 0, 80));
    }

    [Fact]
    public void A_saved_trace_replays_as_the_machine_counted()
    {
        Assert.Equal(
            "4",
            Vmsim(
                "eval",
                "--frames",
                "1",
                "--save-trace",
                "t.gz",
                "sim.Write(0xffe, 1); sim.Translate(0); sim.Read(0x5000); sim.Stats.PageFaults"
            ).Output
        );
        Assert.Equal(
            "policy,frames,accesses,faults,writebacks\nopt,1,4,4,2\nopt,2,4,3,1",
            Vmsim("trace", "t.gz", "--frames", "1..2", "--policy", "opt", "--format", "csv", "--plot", "p.svg").Output
        );
        Assert.Contains("<svg", Folder.Read("p.svg"));
    }

    [Fact]
    public void A_trace_is_read_as_its_flags_say_and_shown_in_its_own_names()
    {
        Result result = Piped(
            "2\n7 100 1\n8 1ff 0\n",
            "trace - --skip 1 --columns pid,address,op --base 16 --page-size 200 --frames 1 --steps".Split(' ')
        );
        Assert.Contains("page      7:1  8:2", result.Output);
        Assert.Equal(
            "Read 2 references (1 write) to 2 pages, as pid, hex address and op, with 200-byte pages. It begins with "
                + "addresses 0x100 (page 0x1, process 7, write), 0x1ff (page 0x2, process 8).",
            result.Errors
        );
    }

    [Fact]
    public void Each_line_has_its_own_rows_and_a_working_set_has_a_chart()
    {
        Folder.Write("t", "A B C A\n\nA A B\n");
        Assert.Equal(
            "line,window,accesses,faults,meanSize,largestSize\n1,2,4,4,1.75,2\n3,2,3,2,1.333333,2",
            Vmsim("trace", "t", "--each-line", "--window", "2", "--format", "csv").Output
        );
        Assert.Contains(
            "F         2  {B, C}",
            Vmsim("trace", "t", "--window", "2", "--steps", "--plot", "p.svg").Output
        );
        Assert.Contains(">window 2<", Folder.Read("p.svg"));
        Assert.Contains("--tlb cannot go with --window", Vmsim("trace", "t", "--window", "2", "--tlb", "4").Errors);
    }

    [Fact]
    public void A_reference_string_has_no_use_for_a_page_size()
    {
        Result result = Vmsim(
            "trace",
            "--pages",
            "[A, Bw, A].",
            "--page-size",
            "256",
            "--frames",
            "1",
            "--format",
            "csv"
        );
        Assert.EndsWith("clock,1,3,3,1", result.Output);
        Assert.Contains("--page-size does nothing", result.Errors);
    }

    [Fact]
    public void A_piped_trace_gives_JSON_with_the_anomaly_kept_apart()
    {
        Result result = Piped(
            "1 2 3 4 1 2 5 1 2 3 4 5",
            "trace",
            "-",
            "--frames",
            "3,4",
            "--policy",
            "FIFO",
            "--tlb",
            "1",
            "--format",
            "json"
        );
        using var json = System.Text.Json.JsonDocument.Parse(result.Output);
        Assert.Equal(
            [(9, 0), (10, 0)],
            json.RootElement.EnumerateArray()
                .Select(row => (row.GetProperty("faults").GetInt32(), row.GetProperty("tlbHits").GetInt32()))
        );
        Assert.Contains("Belady", result.Errors);
    }

    [Fact]
    public void A_machine_flag_after_a_script_that_never_reads_Args_gets_a_note()
    {
        Folder.Write("t.csx", "sim.Options.Frames is null");
        Result result = Vmsim("run", "t.csx", "--frames", "3");
        Assert.Equal((0, "true"), (result.ExitCode, result.Output));
        Assert.Contains("vmsim run --frames 3 t.csx", result.Errors);
    }

    [Fact]
    public void A_run_ends_when_nobody_reads_its_output()
    {
        const string Line = "(vmsim eval --timeout 60 'for (;;) Console.WriteLine(7);'; echo $? >&2) | head -1";
        Assert.Equal(new(0, "7", "141"), Run(Surroundings.Require("sh"), ["-c", Line]));
    }

    [Fact]
    public void A_flag_with_a_colon_takes_no_further_word() =>
        Assert.Equal("41749958250", Vmsim("run", "--frames:3", "iterative-walk", "1000", "3").Output);

    [Fact]
    public void A_cut_gzip_is_refused_even_after_the_script_has_unpacked_another()
    {
        Folder.Write(
            "t.csx",
            """
            using System.IO.Compression;
            var packed = new MemoryStream();
            using (var text = new StreamWriter(new GZipStream(packed, CompressionLevel.NoCompression)))
                for (int i = 0; i < 1000; i++) text.Write($"{i << 12:x8} R\n");
            new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress).CopyTo(Stream.Null);
            File.WriteAllBytes("cut.gz", packed.ToArray()[..(15 + 11 * 500)]);
            PageTrace.FromFile("cut.gz").Run([4], ["lru"])
            """
        );
        Result result = Vmsim("run", "t.csx");
        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Contains("cut.gz", result.Errors.Split('\n')[0]);
    }
}
