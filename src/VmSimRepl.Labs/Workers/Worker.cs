using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>What a worker is to do: one of the two.</summary>
/// <param name="Mark">Starts each line of its answer, to tell those from anything that the user's code writes.</param>
/// <param name="Replay">Run some steps.</param>
/// <param name="Check">Check an MMU.</param>
/// <param name="Grades">
/// Whether it is one of many. Then its time limits do not count the wait for a processor, and the worker may
/// say afterwards that it is fit for another.
/// </param>
internal sealed record WorkOrder(string Mark, ReplayOrder? Replay, CheckOrder? Check, bool Grades);

/// <summary>
/// The child process that runs a user's code, so that nothing it does can reach a verdict or another file.
/// </summary>
internal static class Worker
{
    public const string Argument = "--replay-worker";

    private const long MostKeptBytes = 512 << 20;

    /// <summary>Carries out an order from each line of standard input.</summary>
    public static void Run()
    {
        using var orders = new StreamReader(Console.OpenStandardInput());
        using var answers = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
        while (orders.ReadLine() is { } line && JsonSerializer.Deserialize<WorkOrder>(line) is { } order)
        {
            void Answer<T>(T report) => answers.Write($"\n{order.Mark}{JsonSerializer.Serialize(report)}\n");

            RunClock.IsFair = Footprint.IsClean = order.Grades;
            order.Replay?.Run(Answer);
            order.Check?.Run(Answer);

            // Windows cannot remove a folder that is current.
            Environment.CurrentDirectory = AppContext.BaseDirectory;
            Answer(Footprint.IsClean && GC.GetTotalMemory(forceFullCollection: false) < MostKeptBytes);
        }
    }
}
