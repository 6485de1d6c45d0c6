namespace VmSimRepl.Cli.Tests;

/// <summary>No output of any command replaces one of its inputs.</summary>
public sealed class OverwriteTests : Shell
{
    private static readonly Dictionary<string, string> Inputs = new()
    {
        ["lab.md"] = "```csharp\n:load util\n```\n",
        ["main.csx"] = "#load \"util\"\nsim.Read(0);\n",
        ["util"] = "int x = 1;\n",
        ["trace"] = "00001000 R\n",
    };

    [Theory]
    [InlineData("ln -s lab.md out; vmsim replay lab.md --html out")]
    [InlineData("ln lab.md out; vmsim replay lab.md --html out")]
    [InlineData("ln -s . here; vmsim replay lab.md --html here/lab.md")]
    [InlineData("vmsim replay lab.md --html util")]
    [InlineData("echo ':load util' | vmsim --record a.md; vmsim replay a.md --html util")]
    [InlineData("ln main.csx out; vmsim run --save-trace out main.csx")]
    [InlineData("ln util out; vmsim run --save-trace out main.csx")]
    [InlineData("vmsim --save-trace util < util")]
    [InlineData("ln trace out.svg; vmsim trace trace --frames 1 --plot out.svg")]
    [InlineData("ln -s trace out.svg; vmsim trace - --frames 1 --plot out.svg < trace")]
    [InlineData("vmsim eval 'PageTrace.FromFile(\"trace\").Run([1], [\"lru\"]).Plot(\"./trace\")'")]
    public void An_input_is_safe_under_any_name(string command)
    {
        Result result = InBash(command);
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("would overwrite the input", result.Errors);
        Assert.All(Inputs, input => Assert.Equal(input.Value, Folder.Read(input.Key)));
        Assert.Empty(Directory.GetFiles(Folder.Root, "*.tmp"));
    }

    [Fact]
    public void Any_other_file_is_replaced_and_a_link_or_a_pipe_stays_one()
    {
        const string Command =
            "echo old > real; ln -s real out; vmsim run --save-trace out main.csx; test -L out && cat real; "
            + "vmsim run --save-trace /dev/stdout main.csx | cat";
        Assert.Equal(new(0, "00000000 R\n00000000 R", ""), InBash(Command));
    }

    private Result InBash(string command)
    {
        foreach (var (name, text) in Inputs)
            Folder.Write(name, text);
        return Run(Surroundings.Require("bash"), ["-c", command]);
    }
}
