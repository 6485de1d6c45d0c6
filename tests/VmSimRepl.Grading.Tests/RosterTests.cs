namespace VmSimRepl.Grading.Tests;

/// <summary>Made-up rosters, in the style of each platform's export. A hand-in named NAME=N earns N points.</summary>
public sealed class RosterTests : AssignmentFixture
{
    private const string Homework = "```csharp question points=1\n1\n```\n```csharp question points=2\n2\n```\n";

    [Theory]
    [InlineData(
        "Student,ID,HW 1 (7),HW 10 (8)\n  Points Possible,,3,1\n"
            + "\"Li, Bo\",7,#1,1\n\"Li, Bo\",8,#3,7\n\"Ng, Cy\",9,,8\n",
        "libo_7_100_hw.md=3|libo_7_101_hw-1.md=1|libo_LATE_8_99_hw.md=3|ngcy_12_102_hw.md=2",
        "ngcy_12_102_hw.md: it fits no row of book.csv. Its score is 2."
    )]
    [InlineData(
        "\"First name\";\"Last name\";\"ID number\";\"HW 1\"\r\nCy;Ng;4;\r\n"
            + "\"Jörg\";\"Müller\";\"\";\"#2\"\r\nAda;King;;-\r\nAda;King;;-\r\n",
        "Jo\u0308rg Mu\u0308ller_4_assignsubmission_file/hw.md=2|Ada King_5_assignsubmission_file/hw.md=3",
        "it fits several rows, so it fills none: line 4 (Ada, King, -); line 5"
    )]
    [InlineData(
        "Marks for HW 1\n\nLast Name\tFirst Name\tUsername\tHW 1 [Total Pts: 3] |55\n"
            + "King\tAda\taking\t#1\nLi\tBo\tbli\t\n",
        "HW_aking_attempt_2026-03-05-09-30-00_hw.md=3|HW_aking_attempt_2026-03-05-14-30-00_hw.md=1|"
            + "bli.md=1|bli_2.md=2|HW_mary-bli_attempt_2026-03-07-10-00-00_with_aking.md=3",
        "Several hand-ins fit line 5 (Li, Bo, bli)"
    )]
    [InlineData(
        "OrgDefinedId,Last Name,First Name,HW 1 Points Grade,End\n#0051,King,Ada,#2,#\n#0052,Li,Bo,#3,#\n",
        "11-22 - Ada King - Mar 5, 2026 1130 AM/hw.md=1|11-22 - Ada King - Mar 5, 2026 230 PM/hw.md=2|"
            + "52.md=3|ada_ng.md=1|33-22 - Mary Bo Li - Mar 6, 2026 230 PM/hw.md=1",
        "ada_ng.md: it fits no row"
    )]
    public void Only_the_column_changes_and_only_where_the_row_is_certain(string filled, string handIns, string warning)
    {
        // In the roster, #1 to #3 mark the cells that are to be filled.
        string Roster(bool isFilled) =>
            Enumerable.Range(1, 3).Aggregate(filled, (text, n) => text.Replace($"#{n}", isFilled ? $"{n}" : ""));
        foreach (string[] handIn in handIns.Split('|').Select(each => each.Split('=')))
            HandIn(handIn[0], int.Parse(handIn[1], null));
        Folder.Write("book.csv", Roster(isFilled: false));

        Result result = Vmsim(
            "grade",
            "--lab",
            Folder.Write("hw.md", Homework),
            "in",
            "--roster",
            "book.csv",
            "--column",
            "hw 1"
        );
        Assert.Equal((0, Printed.Tidy(Roster(isFilled: true))), (result.ExitCode, result.Output));
        Assert.Contains(warning, result.Errors);
    }

    [Fact]
    public void The_encoding_is_kept_and_an_unreadable_hand_in_is_no_zero()
    {
        HandIn("zoe_li.md", 3);
        Folder.Write("in/ada_king.md", [0, 0, 1]);
        Folder.Write("hw.md", Homework);
        Folder.Write("book.csv", Surroundings.Saved("Name,HW\nZoë Li,\nAda King,\n", "utf16"));
        Run(Surroundings.Require("bash"), ["-c", "vmsim grade --lab hw.md in --roster book.csv --column HW > out.csv"]);
        Assert.Equal(
            Surroundings.Saved("Name,HW\nZoë Li,3\nAda King,\n", "utf16"),
            File.ReadAllBytes(Folder["out.csv"])
        );
    }

    [Theory]
    [InlineData("Name,HW 1,HW 2\n", "HW", "several such columns: 'HW 1', 'HW 2'")]
    [InlineData("Name,HW 1\n", "Lab", "Its columns are 'Name', 'HW 1'")]
    [InlineData("Name,HW 1\nKing, Ada,5\n", "HW 1", "book.csv:2: this row has more cells")]
    [InlineData("", "HW 1", "holds no table")]
    public void A_roster_that_cannot_be_filled_is_refused(string roster, string column, string error)
    {
        Result result = Vmsim("grade", "set.md", "--roster", Folder.Write("book.csv", roster), "--column", column);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(error, result.Errors);
    }

    private void HandIn(string path, int points) =>
        Folder.Write(
            $"in/{path}",
            Homework
                .Replace("\n1\n```\n", $"\n1\n```\n```answer\n{points & 1}\n```\n")
                .Replace("\n2\n```\n", $"\n2\n```\n```answer\n{points & 2}\n```\n")
        );
}
