using System.Globalization;
using System.Text;

namespace VmSimRepl.Benchmarks;

/// <summary>Synthetic inputs, the same in every run.</summary>
internal static class Inputs
{
    /// <summary>An rw trace over 3,000 pages. Most references go to a drifting few, and one in nine writes.</summary>
    public static string Trace(int lines)
    {
        var random = new Random(1);
        var trace = new StringBuilder();
        for (int line = 0; line < lines; line++)
        {
            int page =
                (random.Next(20) == 0 ? random.Next(3000) : (line / 1000) + random.Next(1 + random.Next(32))) % 3000;
            trace.Append(
                CultureInfo.InvariantCulture,
                $"{(page * 0x53000) + random.Next(4096):x8} {(random.Next(9) == 0 ? 'W' : 'R')}\n"
            );
        }
        return trace.ToString();
    }

    /// <summary>Steps like the lab's for a pipe, and then an :undo between two readings of the clock.</summary>
    public static string Undo(int steps) =>
        string.Concat(
            Enumerable
                .Range(0, steps / 2)
                .Select(i => $"var v{i} = sim.Alloc(4096); sim.Write(v{i}, {i});\nsim.Read<int>(v{i})\n")
        )
        + """
            AppContext.SetData("started", DateTime.UtcNow);
            :undo
            (DateTime.UtcNow - (DateTime)AppContext.GetData("started")).TotalSeconds
            """;

    /// <summary>A question and a task, as set or as one student's copy.</summary>
    public static string Assignment(int? student) =>
        $"""
            ---
            student: {student}
            ---
            ```csharp question
            sim.Walk(Variant.Address()).UpperIndex
            ```
            ```answer
            {student}
            ```
            ```csharp task
            uint Upper(uint a) => {(student is null ? "0" : $"a >> 22 /* {student} */")};
            ```
            ```csharp points=4
            Upper(0xffc00000)
            ```
            ```output
            0x000003ff (1023)
            ```
            """;

    /// <summary>A lab in which every other step declares a variable, and the next one prints it.</summary>
    public static string Lab(int steps) =>
        string.Concat(
            Enumerable
                .Range(0, steps / 2)
                .Select(i =>
                    $"```csharp\nvar v{i} = sim.Alloc(4096); sim.Write(v{i}, {i});\n```\n\n```csharp\nsim.Read<int>(v{i})\n```\n```output\n{i}\n```\n\n"
                )
        );
}
