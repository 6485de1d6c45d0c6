using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VmSimRepl.Grading.Tests;

/// <summary>Takes the homework of docs/teaching.md from the instructor's file to its marks.</summary>
public sealed class ReleaseTests : AssignmentFixture
{
    private const string Secrets = @"4096 / 4|1024|& 0xfff|0xffffffff|4095|my note";

    private static readonly string Manual = File.ReadAllText(Path.Join(Surroundings.Repository, "docs/teaching.md"))
        .ReplaceLineEndings("\n");

    private static readonly string Key = Blocks("````", "markdown")[0];

    public ReleaseTests() => Folder.Write("key.md", "<!-- my note -->\n\n" + Key);

    [Fact]
    public void The_students_copy_keeps_no_secret_and_can_earn_every_point()
    {
        Vmsim("replay", "--update", "key.md");
        Result released = Vmsim("release", "key.md");
        Assert.Equal((0, ""), (released.ExitCode, released.Errors));
        Assert.StartsWith("---\nvmsim: 3\nstudent:\n---\n```csharp\nuint address", released.Output);
        Assert.DoesNotMatch(Secrets, released.Output);
        Assert.Equal(
            (1, 2),
            (Regex.Count(released.Output, "```output"), Regex.Count(released.Output, "```answer\n```"))
        );

        Folder.Write("hw.md", released.Output + "\n");
        string key = Vmsim("replay", "key.md", "--student", "Ada").Output,
            upper = Regex.Match(key, @"(?<=answer upper: )\d+").Value;
        Result quiz = Piped($"{upper}\n0x400\n", "quiz", "hw.md", "--student", "Ada", "--record", "ada.md");
        Assert.Contains("Score: 2 of 2, with 1 of 1 question right.\nYour instructor marks 1 more", quiz.Output);
        Folder.Write("ada.md", Folder.Read("ada.md").Replace("=> 0;", "=> address % 4096;"));
        Assert.Equal(0, Vmsim("replay", "ada.md").ExitCode);
        Assert.Equal(
            ["ada|7|", "hw|0|It names no student."],
            Graded("student score note", "--lab", "key.md", "ada.md", "hw.md")
        );
        Assert.Contains("this is the students' copy", Vmsim("grade", "--lab", "hw.md", "ada.md").Errors);
    }

    [Fact]
    public void A_copy_with_nothing_of_version_3_left_says_version_2_and_drops_a_secret_file()
    {
        const string Carried = "```csharp carried\n// file: mine.csx\nuint Mask = 4095;\n```\n";
        string key = Key.Replace("question hidden", "question")
            .Replace(
                "uint Offset(uint address) => address & 0xfff;",
                "#load \"mine.csx\"\nuint Offset(uint a) => a & Mask;"
            );
        string copy = Vmsim(
            "release",
            Folder.Write("key.md", "---\nvmsim: 3\nframes: 3\n---\n" + Carried + key)
        ).Output;
        Assert.StartsWith("---\nvmsim: 2\nframes: 3\nstudent:\n---\n```csharp\nuint address", copy);
    }

    [Theory]
    [InlineData("```csharp question hidden id=a\nVariant.Next(1, 9)\n```\n", "", "relies on a hidden step")]
    [InlineData("", "```csharp question\nOffset(5)\n```\n", "because it relies on a solution")]
    [InlineData("", "```csharp points=1\nOffset(5)\n```\n```output\n6\n```\n", "so there is no students' copy")]
    [InlineData("", "```csharp soluton\n1;\n```\n", "students would see")]
    [InlineData("", "```csharp hidden\nint secret;\n```\n", "students would see")]
    [InlineData("---\nvmsim: 2\n---\n", "", "Write vmsim: 3")]
    [InlineData("", "```csharp question hidden\n1\n```\n", "needs an id")]
    public void A_copy_that_would_mislead_or_leak_is_refused(string before, string after, string error)
    {
        Result result = Vmsim("release", Folder.Write("key.md", before + Key + after));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(error, result.Errors);
    }

    [Fact]
    public void The_manuals_autograder_shows_nothing_hidden_and_writes_its_results_even_when_it_fails()
    {
        string bash = Surroundings.Require("bash"),
            script = Blocks("```", "bash")[1].Replace("/autograder", ".").Replace("source/vmsim/", "");
        Folder.Write("submission/hw.md", Vmsim("release", "key.md").Output);
        Folder.Write("results/results.json", "");
        Folder.Write("source/key.md", Key + "```csharp points=1\nOffset(4095)\n```\n```output\n4095\n```\n");
        Assert.Equal(0, Run(bash, ["-c", script]).ExitCode);
        Assert.Equal(
            ["", "after_published", "", "after_published", ""],
            JsonNode
                .Parse(Folder.Read("results/results.json"))
                ?["tests"]?.AsArray()
                .Select(test => $"{test?["visibility"]}")
        );
        Vmsim("grade", "--lab", "source/key.md", "submission", "--feedback", "told");
        Assert.DoesNotMatch(Secrets, Folder.Read("results/results.json") + Folder.Read("told/hw.txt"));
        Assert.Contains("- 0x00000234 (564)", Folder.Read("told/hw.txt"));

        Folder.Write("source/key.md", Key.Replace("4096 / 4", "4096 / 4 +"));
        Assert.Equal(2, Run(bash, ["-c", script]).ExitCode);
        Assert.Contains("NOT marked", $"{JsonNode.Parse(Folder.Read("results/results.json"))?["output"]}");
        Assert.DoesNotMatch(Secrets, Folder.Read("results/results.json"));
    }

    private static string[] Blocks(string fence, string language) =>
        [.. Manual.Split($"{fence}{language}\n").Skip(1).Select(rest => rest.Split($"\n{fence}\n")[0] + "\n")];
}
