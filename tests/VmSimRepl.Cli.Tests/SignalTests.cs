namespace VmSimRepl.Cli.Tests;

/// <summary>When a signal ends vmsim, it finishes its files and ends its child processes.</summary>
public sealed class SignalTests : Shell
{
    private const string Ready = "File.WriteAllText(\"pid\", $\"{Environment.ProcessId}\");";
    private const string Reads = "for (int i = 0; i < 100; i++) sim.Read(i);";

    [Theory]
    [InlineData("TERM", "143", "vmsim run --save-trace t busy.csx")]
    [InlineData("HUP", "129", "vmsim --record a.md --save-trace t < <(cat idle.csx; sleep 60 2>&-)")]
    public void A_trace_is_finished(string signal, string exitCode, string command)
    {
        Folder.Write("t", "an older trace");
        Folder.Write("busy.csx", Reads + Ready + "for (;;) { }");
        Folder.Write("idle.csx", $"{Reads}\n{Ready}\n");
        Assert.Equal(exitCode, Signal(signal, command));
        Assert.Equal(100, File.ReadAllLines(Folder["t"]).Length);
        Assert.Empty(Directory.GetFiles(Folder.Root, "*.tmp").Concat(Directory.GetFiles(Folder.Root, "*.recording")));
    }

    [Theory]
    [InlineData("vmsim replay a.md")]
    [InlineData("vmsim run a.c")]
    public void No_child_and_no_scratch_folder_is_left(string command)
    {
        Surroundings.Require("cc");
        Folder.Write("a.md", $"```csharp\n{Ready} for (;;) {{ }}\n```\n");
        Folder.Write(
            "a.c",
            """
            #include <stdio.h>
            #include <unistd.h>
            int main() { FILE *f = fopen("pid", "w"); fprintf(f, "%d", getpid()); fclose(f); for (;;) pause(); }
            """
        );
        Variables["TMPDIR"] = Directory.CreateDirectory(Folder["tmp"]).FullName;
        Assert.Equal("143", Signal("TERM", command));
        Assert.Empty(Directory.GetDirectories(Folder["tmp"]));

        // A killed process stays listed, as a zombie with no command line, until someone waits for it.
        string listed = $"/proc/{Folder.Read("pid")}/cmdline";
        Assert.True(SpinWait.SpinUntil(() => Run("cat", [listed]).Output == "", TimeSpan.FromSeconds(10)));
    }

    private string Signal(string signal, string command)
    {
        // Under nohup, children inherit an ignored SIGHUP, and bash cannot undo that. GNU env can.
        string start = OperatingSystem.IsLinux() ? $"env --default-signal={signal} {command}" : command;
        return Run(
            Surroundings.Require("bash"),
            ["-c", $"{start} & until [ -s pid ]; do sleep 0.1; done; sleep 0.3; kill -{signal} $!; wait $!; echo $?"]
        ).Output;
    }
}
