using System.Text.Json.Nodes;

namespace VmSimRepl.Testing;

/// <summary>A folder with an assignment in it, as set.md.</summary>
public abstract class AssignmentFixture : Shell
{
    private protected const string Set = """
        # Homework

        ```csharp
        #load "lib/pages.csx"
        int page = Variant.Next(1, 1000);
        Console.WriteLine($"page {page}");
        ```

        After one read?

        ```csharp
        sim.Read(0);
        ```
        ```csharp question points=2 id=One
        sim.Stats.PageFaults + 6000
        ```

        Where does your page start?

        ```csharp question
        StartOf(page)
        ```

        ```csharp task
        uint Upper(uint address) => 0;
        ```
        ```csharp points=4 id=upper
        Upper(0xffc00000)
        ```
        ```output
        0x000003ff (1023)
        ```

        ```csharp task
        uint Offset(uint address) => 1;
        ```
        ```csharp points=0.5 id=offset
        Offset(0x1234)
        ```
        ```output
        0x00000234 (564)
        ```

        """;

    private protected AssignmentFixture()
    {
        Folder.Write("set.md", Set);
        Folder.Write("lib/pages.csx", "int StartOf(int page) => page * 4096;");
    }

    private protected static string Solved(string lab) =>
        lab.Replace("=> 0;", "=> address >> 22;").Replace("=> 1;", "=> address & 0xfff;");

    private protected static string Answered(string lab, string answer = "6001") =>
        lab.Replace("+ 6000\n```\n", $"+ 6000\n```\n```answer\n{answer}\n```\n");

    /// <summary>Each row of a gradebook, as these of its fields.</summary>
    private protected string[] Graded(string fields, params string[] arguments)
    {
        Result result = Vmsim(["grade", "--format", "json", .. arguments]);
        Assert.True(result.ExitCode == 0, result.Errors);
        return
        [
            .. from row in JsonNode.Parse(result.Output)?.AsArray() ?? []
            select string.Join('|', fields.Split(' ').Select(field => $"{row[field]}")),
        ];
    }
}
