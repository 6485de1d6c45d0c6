using CsCheck;
using VmSimRepl.Files;
using VmSimRepl.Mmus;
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
    [InlineData("```c carried\nint x;\n```\n", ":1: a carried file must start with a line that names it")]
    [InlineData("# Title\n---\nframes: soon\n---\n", ":3: 'soon'")]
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
                Save("a.md", new(new()), ProseEntry.Note(test.Item1), Step(code) with
                {
                    Output = output,
                    Input = output + "\n",
                    Sources = [new(_folder["a`<b>.csx"], code)],
                });
                Lab lab = LabReader.Read(_folder["a.md"]);
                Assert.Equal(new CarriedFile("a`<b>.csx", code), Assert.Single(lab.Carried).File);
                LabStep step = Assert.Single(lab.Steps);
                Assert.Equal((code, output + "\n", output), (step.Code, step.Input, step.Output));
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
        Save("labs/a.md", setup, Step($":load {_folder["util.csx"]}"), Step("#load \"util.csx\"\n1"));

        Lab lab = LabReader.Read(_folder["labs/a.md"]);
        Assert.Equal(setup, lab.Setup);
        Assert.Equal([":load ../util.csx", "#load \"../util.csx\"\n1"], lab.Steps.Select(step => step.Code));
    }

    [Theory]
    [InlineData("# Lab\n\nName: Ada\n\n---\n\nPolicy: I think LRU is best\n\n---\n", null)]
    [InlineData("# Lab\n\nName: Ada\n\n---\nPolicy: I think LRU is best\n---\n", null)]
    [InlineData("# Lab\n\n---\n\nFrames: too few\n\n---\n", null)]
    [InlineData("# Lab\n\nName: Ada\n\n---\n\nFrames: 3\n\n---\n", null)]
    [InlineData("# Lab\n\n---\n\nFrames: no closing rule\n", null)]
    [InlineData("# Lab\n\n---\n\nframes: 3\n\n---\n", 3)]
    [InlineData("# Lab\n\nName: Ada\n\n---\nframes: 3\n---\n", 3)]
    [InlineData("# Lab\n\nName: Ada\n\n---\n\nvmsim: 1\n\nframes: 3\n\n---\n", 3)]
    public void Prose_between_two_rules_is_not_front_matter(string text, int? frames) =>
        Assert.Equal(new VmSimOptions { Frames = frames }, Parse(text).Lab.Setup.Options);

    [Theory]
    [InlineData("ouput", "```output")]
    [InlineData("Otuput", "```output")]
    [InlineData("output:", "```output")]
    [InlineData("csx", "```csharp")]
    [InlineData("{.csharp}", "```csharp")]
    [InlineData("c sharp", "```csharp")]
    [InlineData("cshrap", "```csharp")]
    [InlineData("csharp skpi", "mean skip")]
    [InlineData("c", null)]
    [InlineData("css", null)]
    [InlineData("csv", null)]
    [InlineData("text", null)]
    [InlineData("csharp title=x", null)]
    public void A_fence_that_nearly_names_something_is_pointed_out(string words, string? meant)
    {
        List<string> warnings = Parse($"Prose.\n\n```{words}\n1\n```\n").Warnings;
        if (meant is null)
            Assert.Empty(warnings);
        else
            Assert.Matches($"^2: .*{meant}", Assert.Single(warnings));
    }

    [Fact]
    public void The_marks_of_version_2_mean_nothing_in_version_1()
    {
        const string Marked = "```csharp skip\n1\n```\n```output\n1\n```\n```cs Varies\n2\n```\n```input\nx\n```\n";
        Assert.Equal([("2", StepKind.Varies, "x\n")], Meanings(Parse(Marked).Lab));

        var (old, warnings) = Parse("---\nvmsim: 1\n---\n" + Marked);
        Assert.Equal([("1", StepKind.Compared, ""), ("2", StepKind.Compared, "")], Meanings(old));
        Assert.Equal(3, warnings.Count(warning => warning.Contains("vmsim: 2", StringComparison.Ordinal)));

        static IEnumerable<(string, StepKind, string)> Meanings(Lab lab) =>
            lab.Steps.Select(step => (step.Code, step.Kind, step.Input));
    }

    private static (Lab Lab, List<string> Warnings) Parse(string text)
    {
        List<string> warnings = [];
        var file = new TextFile(text, TextFile.PlainUtf8, HasMark: false);
        return (LabReader.Parse(file, "a.md", (line, doubt) => warnings.Add($"{line}: {doubt}")), warnings);
    }

    private StepEntry Step(string code) => new(code, "", StepKind.Compared, _folder.Root, _folder.Root, "", []);

    private void Save(string name, MachineSetup setup, params LabEntry[] entries)
    {
        using var journal = new Journal(setup);
        Array.ForEach(entries, journal.Add);
        Recording.Create(_folder[name], journal).Dispose();
    }

    private Lab Read(string text) => LabReader.Read(_folder.Write("a.md", text));
}
