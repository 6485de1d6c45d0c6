using System.Text;

namespace VmSimRepl.Labs.Tests;

/// <summary>What others do to a lab file while it is being recorded.</summary>
public sealed class RecordingTests : SessionFixture
{
    [Theory]
    [MemberData(nameof(Surroundings.Savings), MemberType = typeof(Surroundings))]
    public void Steps_go_to_the_end_of_whatever_an_editor_has_saved(string saving)
    {
        Printed printed = Record(session =>
        {
            Type(session, "111");
            File.Move(
                Folder.Write("new", Surroundings.Saved(Folder.Read("a.md") + "\nGröße.\n", saving)),
                "a.md",
                true
            );
            Type(session, "222", "\"ü\"");
        });
        Assert.Equal("Recording to a.md.", printed.Errors);
        Assert.Equal(["111", "222", "\"ü\""], RecordedCode());
        Assert.Equal("Größe.", LabReader.Read("a.md").ProseBefore(1));
    }

    [Fact]
    public void Text_appended_in_place_stays()
    {
        Record(session =>
        {
            Type(session, "1;");
            File.AppendAllText("a.md", "Mine, with no line end");
            Type(session, "2");
        });
        Assert.Contains("\nMine, with no line end\n\n```csharp\n2\n", Folder.Read("a.md"));
    }

    [Fact]
    public void What_a_stale_editor_saves_over_is_written_again()
    {
        Folder.Write("util.csx", "int n = 2;");
        Printed printed = Record(session =>
        {
            Type(session, "1");
            string stale = Folder.Read("a.md") + "\nMy answer.\n";
            Type(session, ":note First.", ":load util.csx", "n", ":note Second.");
            Folder.Write("a.md", stale);
            Type(session, "3");
            Folder.Write("a.md", stale + "\nMore.\n");
        });
        Assert.Matches("(?s)without its last 2 steps.*without its last 3 steps", printed.Errors);
        Assert.Equal(["1", ":load util.csx", "n", "3"], RecordedCode());
        Assert.Matches("(?s)My answer.*More.*First.*int n = 2;.*Second", Folder.Read("a.md"));
        VerifyElsewhere();
    }

    [Fact]
    public void Steps_that_the_user_deletes_or_edits_further_up_stay_so()
    {
        Printed printed = Record(session =>
        {
            Type(session, "1", "typo;", "3", ":note Teh end.");
            string text = Folder.Read("a.md");
            text =
                text[..text.IndexOf("```csharp\ntypo", StringComparison.Ordinal)]
                + text[text.IndexOf("```csharp\n3", StringComparison.Ordinal)..];
            Folder.Write("a.md", text.Replace("csharp\n1", "csharp\n1 // one").Replace("Teh", "The"));
            Type(session, "4");
        });
        Assert.Equal(["1 // one", "3", "4"], RecordedCode());
        Assert.DoesNotContain("Teh", Folder.Read("a.md"));
        Assert.Contains("without this note: Teh end.", printed.Errors);
    }

    [Theory]
    [InlineData("deleted or moved")]
    [InlineData("emptied")]
    public void A_file_that_is_gone_comes_back_whole(string fate)
    {
        Printed printed = Record(session =>
        {
            Type(session, "1");
            File.AppendAllText("a.md", "\nMine.\n");
            Type(session, "2");
            if (fate == "emptied")
                Folder.Write("a.md", "");
            else
                File.Delete("a.md");
            Type(session, "3");
        });
        Assert.Contains($"a.md was {fate}", printed.Errors);
        Assert.Equal(["1", "2", "3"], RecordedCode());
        Assert.Contains("Mine.", Folder.Read("a.md"));
    }

    [Fact]
    public void Steps_wait_while_the_file_cannot_be_written()
    {
        Printed printed = Record(session =>
        {
            File.Delete("a.md");
            Directory.CreateDirectory("a.md");
            Type(session, "1", "2", ":undo");
            Assert.True(session.Journal.IsBehind);
            Directory.Delete("a.md");
            Type(session, "3");
            Assert.False(session.Journal.IsBehind);
        });
        Assert.Contains("it is a folder", printed.Errors);
        Assert.Equal(["1", "3"], RecordedCode());
    }

    [Theory]
    [InlineData("```csharp\n7\n```\n", "steps that this session did not run")]
    [InlineData("````text\n", "cut off")]
    public void A_save_that_spoils_the_replay_is_pointed_out(string added, string warning)
    {
        Printed printed = Record(session =>
        {
            File.AppendAllText("a.md", added);
            Type(session, "1");
        });
        Assert.Contains(warning, printed.Errors);
        Assert.EndsWith("```csharp\n1\n```\n```output\n1\n```\n", Folder.Read("a.md"));
    }

    [Fact]
    public void A_second_recorder_is_refused_until_the_first_has_left()
    {
        Record(_ =>
            Assert.Contains("already", Assert.Throws<InputException>(() => RecordingLock.Take("a.md")).Message)
        );
        Assert.Equal([Folder["a.md"]], Directory.GetFiles(Folder.Root));
        Resume(session => Type(session, "1"));
        Assert.Equal(["1"], RecordedCode());
    }

    [Fact]
    public void An_old_file_is_raised_only_when_it_must_carry_and_then_carries_what_its_old_steps_read()
    {
        Folder.Write("util.csx", "int n = 1;");
        Folder.Write("other.csx", "int m = 5;");
        const string Old =
            "```csharp\n:load other.csx\n```\n```csharp\n:load util.csx\n```\n```csharp\nn + m\n```\n```output\n6\n```\n";
        Folder.Write("a.md", Encoding.Unicode.GetBytes("\ufeff---\nVmsim: 1 # one\n---\n" + Old));
        Resume(session => Type(session, "n"));
        Assert.StartsWith("---\nVmsim: 1 # one\n---\n" + Old, Folder.Read("a.md"));

        Resume(session =>
        {
            Folder.Write("util.csx", "int n = 2;");
            Type(session, ":load util.csx", "n");
        });
        Assert.StartsWith("---\nVmsim: 2 # one\n---\n" + Old, Folder.Read("a.md"));
        Assert.Equal("2", VerifyElsewhere()[^1].Output);
    }

    [Fact]
    public void An_old_file_is_not_raised_if_that_would_change_its_meaning()
    {
        const string Old = "---\nvmsim: 1\n---\n```csharp skip\nint n = 1;\n```\n";
        Folder.Write("a.md", Old);
        Folder.Write("util.csx", "");
        Assert.Contains("mean something else", Resume(session => Type(session, ":load util.csx")).Errors);
        Assert.Equal(Old, Folder.Read("a.md"));
    }
}
