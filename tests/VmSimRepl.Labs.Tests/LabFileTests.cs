using CsCheck;
using VmSimRepl.Mmus;
using VmSimRepl.Scripting;
using VmSimRepl.Views;

namespace VmSimRepl.Labs.Tests;

public sealed class LabFileTests : IDisposable
{
    private const string Sample =
        "# Größe\n\n---\nvmsim: 1\nFrames: 3   # few\npolicy: \"LRU\"\n---\n```c\nint x;\n```\n\n```CS\n1\n+ 1\n```\nIt prints:\n```output\n2\n```\n\n~~~c#\n:reset\n~~~\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Surroundings.Savings), MemberType = typeof(Surroundings))]
    public void A_lab_reads_and_updates_the_same_however_it_was_saved(string saving)
    {
        Lab lab = LabReader.Read(_folder.Write("a.md", Surroundings.Saved(Sample, saving)));
        Assert.Equal(new VmSimOptions { Frames = 3, Policy = "lru" }, lab.Setup.Options);
        Assert.Equal([("1\n+ 1", "2"), (":reset", "")], lab.Steps.Select(step => (step.Code, step.Output)));

        LabUpdater.Rewrite(lab, [(lab.Steps[0], "ü\n```")]);
        Assert.Equal(
            Surroundings.Saved(Sample.Replace("```output\n2\n```", "````output\nü\n```\n````"), saving),
            File.ReadAllBytes(lab.Path)
        );
    }

    [Fact]
    public void An_update_adds_and_removes_blocks_inside_lists_and_quotes()
    {
        Lab lab = Read(
            "1. Try:\n   ```cs\n   1\n   ```\n\n> ```cs\n> 2;\n> ```\n> ```output\n> old\n> ```\n\n```cs\n3\n```"
        );
        LabUpdater.Rewrite(lab, [(lab.Steps[0], "one"), (lab.Steps[1], ""), (lab.Steps[2], "three")]);
        Assert.Equal(
            "1. Try:\n   ```cs\n   1\n   ```\n   ```output\n   one\n   ```\n\n> ```cs\n> 2;\n> ```\n\n```cs\n3\n```\n```output\nthree\n```\n",
            _folder.Read("a.md")
        );
    }

    [Theory]
    [InlineData("Only prose.\n", "has no steps")]
    [InlineData("\n```csharp\n1\n", ":2: the block that starts here is cut off")]
    [InlineData("```csharp\n1\n```output\n1\n```\n", ":1: the block that starts here is cut off")]
    [InlineData("```output\n1\n```\n", ":1: this output block follows no step")]
    [InlineData("```csharp interrupted\n1\n```\n```output\n9\n```\n", ":4: this output follows an interrupted step")]
    [InlineData("<details>\n```csharp\n1\n```\n", ":1: this HTML swallows")]
    [InlineData("---\nframes: soon\nvmsim: 99\n---\n", ":3: this lab is in format version 99")]
    [InlineData("---\nframes: soon\n---\n", ":2: 'soon'")]
    [InlineData("---\npolicy: opt\n---\n", "--save-trace")]
    [InlineData("---\nvmsim: 1\n```csharp\n1\n```\n", ":1: the front matter that starts here is cut off")]
    public void A_bad_lab_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text).RequireSteps()).Message);

    [Fact]
    public void Whatever_is_written_reads_back_and_no_note_becomes_or_hides_a_step()
    {
        Gen<string> text = Gen.OneOf(
                "`",
                "```",
                "````",
                "~~~",
                "csharp",
                "output",
                "\n",
                "\r",
                " ",
                "\t",
                "<!--",
                "<pre>",
                "---",
                "> ",
                "- ",
                "\\",
                "vmsim: 2",
                "\0",
                "\e[1m",
                "é"
            )
            .Array[1, 10]
            .Select(string.Concat);
        Gen.Select(text, text, text)
            .Check(1000, test =>
            {
                string code = "a" + PlainText.Of(test.Item2),
                    output = PlainText.Of(test.Item3);
                File.Delete(_folder["a.md"]);
                LabWriter
                    .Create(
                        _folder["a.md"],
                        new(new()),
                        [ProseEntry.Note(test.Item1), new StepEntry(code, output, false, _folder.Root)]
                    )
                    .Dispose();
                LabStep step = Assert.Single(LabReader.Read(_folder["a.md"]).Steps);
                Assert.Equal((code, output), (step.Code, step.Output));
            });
    }

    [Fact]
    public void Paths_are_restated_from_the_labs_folder()
    {
        _folder.Write("util.csx", "");
        var setup = new MachineSetup(
            new(),
            _folder["my \"mmu\" #1.c".Replace("\"", OperatingSystem.IsWindows() ? "" : "\"")]
        );
        Directory.CreateDirectory(_folder["labs"]);
        LabWriter
            .Create(
                _folder["labs/a.md"],
                setup,
                [
                    new StepEntry(":load util.csx", "", false, _folder.Root),
                    new StepEntry("#load \"util.csx\"\n1", "", false, _folder.Root),
                ]
            )
            .Dispose();

        Lab lab = LabReader.Read(_folder["labs/a.md"]);
        Assert.Equal(setup, lab.Setup);
        Assert.Equal([":load ../util.csx", "#load \"../util.csx\"\n1"], lab.Steps.Select(step => step.Code));
    }

    [Theory]
    [InlineData("a  \n\n", "a", false, true)]
    [InlineData(" a", "a", false, false)]
    [InlineData(
        "error CS0103: other words",
        "input(1,1): error CS0103: The name\n    1 | x\n      | ^\n  hint: y",
        true,
        true
    )]
    [InlineData("error CS0104: The name", "input(1,1): error CS0103: The name", true, false)]
    [InlineData("error CS0103: forged", "error CS0103: printed by the step", false, false)]
    [InlineData("1", "input(1,1): warning CS0168: unused\n    1 | x\n      | ^\n1", false, true)]
    [InlineData("error: boom", "error: boom\n  at input(2,1) in F\n    2 | x", false, true)]
    [InlineData("error: bang", "error: boom", false, false)]
    [InlineData("a", "a\n  at input(2,1)", false, false)]
    public void Comparison_ignores_only_what_a_compiler_may_change(
        string expected,
        string actual,
        bool compileError,
        bool matches
    ) =>
        Assert.Equal(
            matches,
            OutputComparison.Matches(expected, actual, compileError ? Ending.CompileError : Ending.Done)
        );

    [Fact]
    public void Output_past_the_limit_is_cut_but_still_compared()
    {
        string full = new('x', StepOutput.MaxCharacters);
        Assert.Equal(full, Collected(full));
        Assert.StartsWith(full + "\n[cut: 2 more characters", Collected(full + "ab"));
        Assert.NotEqual(Collected(full + "ab"), Collected(full + "ba"));
    }

    private static string Collected(string text)
    {
        var output = new StepOutput();
        output.Add(text);
        return output.ToString();
    }

    private Lab Read(string text) => LabReader.Read(_folder.Write("a.md", text));
}
