using System.Text.Json;

namespace VmSimRepl.Labs;

internal enum WorkerJob
{
    Replay,

    /// <summary>Replay, and picture the machine after each step.</summary>
    Page,
    Grade,
}

/// <summary>
/// The child process that runs a user's code, so that a crash or an exit there ends only the child. The parent starts
/// it as <c>vmsim --worker JOB</c>, and the two exchange lines of JSON.
/// </summary>
internal static class Worker
{
    public const string Argument = "--worker";

    /// <summary>Reads orders from standard input, and has each carried out with a function that answers.</summary>
    public static void Serve<TOrder>(Action<TOrder, Action<object>> carryOut)
    {
        using var orders = new StreamReader(Console.OpenStandardInput());
        using var answers = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };

        // The first line is a random prefix for our answers, which tells them from whatever the user's code prints.
        string? prefix = orders.ReadLine();
        while (orders.ReadLine() is { } line && JsonSerializer.Deserialize<TOrder>(line) is { } order)
            carryOut(order, answer => answers.Write($"\n{prefix}{JsonSerializer.Serialize(answer)}\n"));
    }
}
