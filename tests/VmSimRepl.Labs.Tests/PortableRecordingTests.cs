using System.Text.Json;
using CsCheck;

namespace VmSimRepl.Labs.Tests;

/// <summary>An honest recording verifies with no other file, and an edited one does not.</summary>
public sealed class PortableRecordingTests : SessionFixture
{
    private const string Thrown = "error: Exception: boom";

    // Among them, lines that look like each part of our own reports.
    private static readonly Gen<string> Printouts = Gen.OneOf(
            "42",
            "rounding error: none",
            "    1 |     9",
            "      | ^",
            "  hint: none",
            "  at input(1,1)",
            "  ... and 3 more",
            "input(1,1): warning CS0168: unused",
            "error CS0103: no",
            "```"
        )
        .Array[1, 4]
        .Select(lines => string.Join('\n', lines));

    [Fact]
    public void Any_session_verifies_elsewhere_and_no_edit_of_its_own_output_does() =>
        Gen.Select(Gen.Int[0, 11], Printouts)
            .Array[4, 12]
            .Check(12, actions =>
            {
                Array.ForEach(["a.md", "util.csx"], File.Delete);
                Dictionary<string, string> printouts = [];
                Record(session =>
                    Array.ForEach(actions, action => Act(session, action.Item1, action.Item2, printouts))
                );
                foreach (ReplayedStep step in VerifyElsewhere().Where(step => printouts.ContainsKey(step.Step.Code)))
                    RequireEveryEditToFail(step, printouts[step.Step.Code]);
            });

    [Fact]
    public void Each_version_of_a_file_is_carried_once()
    {
        Folder.Write("lib/shared.csx", "int Twice(int n) => 2 * n;");
        Record(session =>
        {
            foreach (int version in new[] { 1, 1, 2 })
            {
                Folder.Write("util.csx", $"#load \"lib/shared.csx\"\nint v = {version};");
                Type(session, ":load util.csx", "Twice(v)");
            }
        });
        Assert.Equal(
            ["util.csx", "lib/shared.csx", "util.csx"],
            LabReader.Read("a.md").Carried.Select(each => each.File.Name)
        );
        Assert.Equal(["", "2", "", "2", "", "4"], VerifyElsewhere().Select(step => step.Output));
    }

    [Theory]
    [InlineData("a\r\nb")]
    [InlineData("\r\n\n\r")]
    public void Full_paths_line_endings_and_a_change_of_folder_survive_the_move(string lines)
    {
        string inner = Folder.Write("inner.csx", $"var text = @\"{lines}\";\r\n");
        Folder.Write("sub/outer.csx", $"#load \"{inner}\"");
        Record(session =>
            Type(
                session,
                $":load {inner}",
                "Directory.CreateDirectory(\"sub\"); Directory.SetCurrentDirectory(\"sub\");",
                ":load outer.csx",
                "text.Length"
            )
        );
        Environment.CurrentDirectory = Folder.Root;
        File.Delete(inner);
        Assert.Equal("4", VerifyElsewhere()[^1].Output);
    }

    [Fact]
    public void A_C_MMU_comes_with_each_version_of_its_own_headers_and_no_others()
    {
        Surroundings.Require("cc");
        Folder.Write("inc/base.h", "#define BASE 0x400000\n");
        Folder.Write(
            "mmu.c",
            """
            #include <stdio.h>
            #include "mmu.h"
            #include "inc/base.h"
            #ifndef MORE
            #define MORE 0
            #endif
            void mmu_init(vmsim_addr_t table) { }
            vmsim_addr_t mmu_translate(vmsim_addr_t a) { return BASE + MORE; }
            """
        );
        Record(
            session =>
            {
                Type(session, "(int)sim.Translate(0) % 10");
                Folder.Write("mmu.h", "#include \"vmsim.h\"\n#define MORE 1\n");
                Type(session, ":reset", "(int)sim.Translate(0) % 10");
                File.Delete("mmu.h");
                Type(session, ":reset", "(int)sim.Translate(0) % 10");
            },
            mmu: "mmu.c"
        );
        Assert.DoesNotContain("file: stdio.h", Folder.Read("a.md"));
        Assert.Equal(["4", "", "5", "", "4"], VerifyElsewhere().Select(step => step.Output));
    }

    [Fact]
    public void The_folder_stays_out_of_the_file()
    {
        Record(session =>
            Type(
                session,
                "File.ReadAllText(\"absent.txt\")",
                "try { File.ReadAllText(\"absent.txt\"); } catch (Exception e) { Console.WriteLine(e.Message); }"
            )
        );
        Assert.DoesNotContain(Path.GetFileName(Folder.Root), Folder.Read("a.md"));
        Assert.All(VerifyElsewhere(), step => Assert.EndsWith("'./absent.txt'.", step.Output));
    }

    [Fact]
    public void An_old_file_that_spells_its_folder_out_still_verifies_there()
    {
        Folder.Write(
            "a.md",
            $"---\nvmsim: 1\n---\n```cs\nConsole.Write(Path.GetFullPath(\"x\"));\n```\n```output\n{Path.GetFullPath("x")}\n```\n"
        );
        Assert.Equal("Recording to a.md.", Resume(_ => { }).Errors);
    }

    [Fact]
    public void Input_is_carried_as_it_was_read_by_line_character_peek_or_key()
    {
        Record(session =>
        {
            session.Console.Input.Source = new StringReader("Ada\n\nxy\n");
            Type(session, "Console.ReadLine()", "Console.ReadLine()", "Console.Read()", "Console.In.Peek()");
            Type(session, "Console.In.ReadToEnd()", "Console.ReadLine()");
            session.Console.Input.Play("[key UpArrow, character 0, modifiers Alt, Shift]\n");
            Type(session, "var key = Console.ReadKey(); (key.Key, key.Modifiers)");
        });
        Assert.Equal(
            ["\"Ada\"", "\"\"", "120", "121", "\"y\\n\"", "null", "(UpArrow, Alt, Shift)"],
            VerifyElsewhere().Select(step => step.Output)
        );
    }

    [Fact]
    public void Paths_with_backslashes_load_and_are_recorded_with_slashes()
    {
        Folder.Write("lib/a.csx", "#load \"deep\\b.csx\"");
        Folder.Write("lib/deep/b.csx", "int n = 1;");
        Assert.Equal("1", Record(session => Type(session, @":load lib\a.csx", "#load \"lib\\a.csx\"\nn")).Output);
        Assert.Equal([":load lib/a.csx", "#load \"lib/a.csx\"\nn"], RecordedCode());
        VerifyElsewhere();
    }

    [Fact]
    public void A_stray_byte_is_mentioned_outside_the_recording()
    {
        Folder.Write("a.csx", [.. "// größe\n// caf"u8, 0xe9, .. "\n\"ü\""u8]);
        Printed printed = Record(session => Type(session, ":load a.csx"));
        Assert.Equal("\"ü\"", printed.Output);
        Assert.Contains("a.csx:2:", printed.Errors);
        VerifyElsewhere();
    }

    private static void RequireEveryEditToFail(ReplayedStep step, string printout)
    {
        string recorded = step.Step.Output;
        int end = step.EndedInError ? recorded.LastIndexOf("\n" + Thrown, StringComparison.Ordinal) : recorded.Length;
        Assert.Equal(printout, recorded[(end - printout.Length)..end]);
        foreach (int at in Enumerable.Range(end - printout.Length, printout.Length).Where(at => recorded[at] > ' '))
        {
            foreach (string edit in new[] { "", recorded[at] == '7' ? "8" : "7" })
                Assert.False(step.Result?.Printed(recorded.Remove(at, 1).Insert(at, edit)), $"{at} in {recorded}");
        }
    }

    private void Act(Session session, int action, string text, Dictionary<string, string> printouts)
    {
        string print = $"Console.WriteLine({JsonSerializer.Serialize(text)});";
        string input = action switch
        {
            0 => print,
            1 => "{ int unused; }\n" + print,
            2 => print + "\nthrow new Exception(\"boom\");",
            3 => "{ int unused; }\n" + print + "\nthrow new Exception(\"boom\");",
            4 => "sim.Write(sim.Alloc(4096), 1); sim.Stats.PageFaults",
            5 => ":load util.csx",
            6 => "#load \"util.csx\"\n7",
            7 => "Console.ReadLine()",
            8 => "File.ReadAllText(\"absent.txt\")",
            9 => ":undo",
            10 => ":reset",
            _ => ":note " + text,
        };
        if (action <= 3)
            printouts[input] = text;
        if (action == 5)
            Folder.Write("util.csx", print);
        session.Console.Input.Source = new StringReader(text + "\n");
        session.Submit(input);
    }
}
