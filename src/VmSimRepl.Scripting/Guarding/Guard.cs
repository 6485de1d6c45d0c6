using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace VmSimRepl.Scripting;

/// <summary>
/// The calls that are woven into a script's compiled code, and public only for that. They are not for scripts to use.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Guard
{
    // The runtime calls a stack full when 128 KiB are left, and a thread's own start takes some more.
    private const int ReservedStack = 192 << 10;

    private static volatile bool _alarm;

    // Where the running submission's stack is known to have room. Asking the runtime instead takes several nanoseconds.
    private static nuint _roomyFrom,
        _roomySize;

    /// <summary>Whether some run has been stopped. While it is down, a guard costs one load.</summary>
    internal static bool Alarm
    {
        set
        {
            _alarm = value;

            // Sends every function entry down the slow path, which polls.
            if (value)
                _roomySize = 0;
        }
    }

    /// <summary>In every loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Poll()
    {
        if (_alarm)
            ThrowIfStopped();
    }

    /// <summary>At the start of every function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Enter(string place)
    {
        if (StackPosition() - _roomyFrom >= _roomySize)
            EnterSlowly(place);
    }

    /// <summary>Where async code resumes, which may be long after the alarm is down again.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void ThrowIfStopped()
    {
        if (GuardedRun.Current?.Stop is { } stop)
            throw new StopException(stop);
    }

    /// <summary>
    /// The filter of every catch clause: stopped code catches nothing. The stop of another run, which a task or a Lazy
    /// has kept, is an exception like any other.
    /// </summary>
    public static bool Catches(object? exception) =>
        GuardedRun.Current is { } run
            ? exception is not null && run.Stop is null
            : exception is not (null or StopException);

    /// <summary>
    /// What an async function's task is to fail with. A stop is made anew, so that no trace piles up.
    /// </summary>
    public static Exception FailureOfTask(Exception caught) =>
        GuardedRun.Current?.Stop is { } stop ? new StopException(stop) : caught;

    /// <summary>The size of a new thread's stack, with the room that <see cref="Enter"/> keeps free on top.</summary>
    public static int StackFor(int wanted) => wanted is > 0 and < 1 << 30 ? wanted + ReservedStack : wanted;

    /// <summary>
    /// At the start of every finally block. One runs on top of the frames being unwound, so with no stack left it would
    /// overflow for real; and Environment.Exit runs none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool RunsFinally() =>
        !_alarm
        || (RuntimeHelpers.TryEnsureSufficientExecutionStack() && GuardedRun.Current?.Stop?.Ending != Ending.Exit);

    /// <summary>Stands in for Environment.Exit, so that the host can finish its files or refuse.</summary>
    [SuppressMessage("ApiDesign", "RS0030", Justification = "The call is the script's own, with no run left to stop.")]
    public static void Exit(int exitCode)
    {
        if (GuardedRun.Current is null or { Finished: true })
            Environment.Exit(exitCode);
        Throw(new Stop(Ending.Exit, $"The code called Environment.Exit({Spell.Plain(exitCode)}).", ExitCode: exitCode));
    }

    /// <summary>Stands in for Console.ReadKey, which cannot be interrupted.</summary>
    public static ConsoleKeyInfo ReadKey() => ReadKey(intercept: false);

    /// <summary>Stands in for Console.ReadKey, which cannot be interrupted.</summary>
    public static ConsoleKeyInfo ReadKey(bool intercept) =>
        ScriptConsole.Current?.Input.ReadKey(intercept) ?? ScriptInput.WaitForKey(intercept);

    /// <summary>
    /// Stands in for Enumerable.InfiniteSequence, with which a query can loop for ever in none of the user's code.
    /// </summary>
    public static IEnumerable<T> InfiniteSequence<T>(T start, T step)
        where T : IAdditionOperators<T, T, T> =>
        Enumerable
            .InfiniteSequence(start, step)
            .Where(_ =>
            {
                Poll();
                return true;
            });

    /// <summary>Stops the calling run in a way that its code cannot catch.</summary>
    [DoesNotReturn]
    internal static void Throw(Stop stop)
    {
        GuardedRun? run = GuardedRun.Current;
        if (run is { Finished: true, Stop: null })
            run.Errors.Report(stop);
        run?.RequestStop(stop);
        throw new StopException(stop);
    }

    /// <summary>Declares that the calling thread has this many bytes of stack to spare; 0 takes that back.</summary>
    internal static void TrustStack(int bytes)
    {
        _roomySize = 0;
        _roomyFrom = StackPosition() - (nuint)bytes;
        _roomySize = (nuint)bytes;
    }

    // The address of a local, as a number that is never used as a pointer.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint StackPosition()
    {
        byte local = 0;
        return (nuint)Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref local);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EnterSlowly(string place)
    {
        Poll();
        if (RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return;
        Throw(
            new Stop(
                Ending.Recursion,
                "The stack is full: the recursion never ends, or is too deep. "
                    + "Does each call get closer to a base case?",
                Place.Unpack(place)
            )
        );
    }
}
