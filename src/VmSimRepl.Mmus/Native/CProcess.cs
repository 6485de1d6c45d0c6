using System.ComponentModel;
using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>
/// A running C executable, or the debugger that runs it: starting it, waiting for it, and how it ended.
/// </summary>
internal sealed class CProcess : IDisposable
{
    private const int Spins = 100;
    private const int LongestNap = 20;
    private const uint Aborted = 6;
    private const uint DividedByZero = 8;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(2);

    private readonly Process _process;
    private readonly ExitDuty _ending;

    /// <param name="executable">What is to run.</param>
    /// <param name="start">Starts it, or a debugger on it.</param>
    /// <param name="debugged">Whether that is a debugger.</param>
    public CProcess(CExecutable executable, ProcessStartInfo start, bool debugged = false)
    {
        (Executable, Mailbox, IsDebugged) = (executable, executable.Mailbox, debugged);
        Mailbox.Clear(debugged);
        start.Environment["VMSIM_MAILBOX"] = Mailbox.Path;
        _process = new Process { StartInfo = start };
        try
        {
            _ending = ExitDuty.Starting(_process, withChildren: debugged);
        }
        catch (Win32Exception e)
        {
            throw new VmSimException(
                "The compiled code could not be started. If programs may not run "
                    + $"from the temporary folder, set TMPDIR. {e.Message}"
            );
        }
    }

    public CExecutable Executable { get; }

    public Mailbox Mailbox { get; }

    public bool IsDebugged { get; }

    /// <summary>Called when the child has printed, and now and then while it keeps us waiting.</summary>
    public Action? Attend { get; set; }

    /// <summary>
    /// How long it has kept us waiting. Time that we take over its calls or its output does not count.
    /// </summary>
    public TimeSpan Waited { get; set; }

    public bool HasExited => _process.HasExited;

    /// <summary>The code that it ended with by itself; null if it runs, or crashed.</summary>
    public int? ExitCode => HasExited && Mailbox.Now.Signal == 0 ? _process.ExitCode : null;

    /// <summary>Where it was when a signal ended it.</summary>
    public ulong[] LastFrames => [.. Mailbox.Now.Frames];

    /// <summary>To follow "It" or "Your MMU".</summary>
    public string CauseOfDeath(long realMemory) =>
        (Mailbox.Now.Signal is not 0 and var caught ? caught + 128 : (uint)_process.ExitCode) switch
        {
            128 + Aborted => "aborted: an assert failed, or it overran a buffer",
            128 + DividedByZero => "crashed on a division by zero",
            128 + 7 or 128 + 10 or 128 + 11 => "crashed with a segmentation fault"
                + (
                    Mailbox.Now.BadAddress >= AddressBits.PageSize && Mailbox.Now.BadAddress < (ulong)realMemory
                        ? ". A real address is a number, not a C pointer: "
                            + "read it with vmsim_read_real(&entry, address, sizeof entry)"
                        : ""
                ),
            > 128 and < 160 and var code => $"was killed by signal {code - 128}",
            var code => $"called exit({code})",
        };

    public void Post(Message kind, uint a = 0, uint b = 0)
    {
        if (!Mailbox.Post(kind, a, b))
            return;
        try
        {
            _process.StandardInput.BaseStream.WriteByte(0);
        }
        catch (IOException)
        {
            // It has ended, which the wait that follows finds out.
        }
    }

    /// <summary>Waits for its next message. One mostly comes at once; if not, the child may want this core.</summary>
    /// <returns>False if it has ended, or <see cref="Waited"/> has reached the limit.</returns>
    public bool Await(TimeSpan? limit)
    {
        Guard.Poll();
        int tries = 0;
        while (tries < Spins && !Mailbox.IsOurTurn)
            tries++;
        if (tries == Spins && !AwaitLonger(limit))
            return false;
        if (Mailbox.Now.Printed != 0)
            Attend?.Invoke();
        return true;
    }

    /// <summary>Has a child that is busy say where it is, and end.</summary>
    public void Interrupt()
    {
        Volatile.Write(ref Mailbox.Now.Stop, 1);
        _process.WaitForExit(TimeSpan.FromSeconds(0.5));
    }

    public void Dispose()
    {
        _ending.Dispose();

        // Not the plain wait, which the interrupt that stops a run would cut short.
        while (!_process.HasExited)
            Thread.Yield();
        _process.Dispose();
    }

    private bool AwaitLonger(TimeSpan? limit)
    {
        long started = Stopwatch.GetTimestamp();
        while (!Mailbox.IsOurTurn && Stopwatch.GetElapsedTime(started) < Patience)
        {
            if (Mailbox.SharesCore)
                Thread.Yield();
        }
        Waited += Stopwatch.GetElapsedTime(started);

        for (int naps = 0; !Mailbox.IsOurTurn; naps++)
        {
            if (HasExited || Waited > limit)
                return Mailbox.IsOurTurn;
            Attend?.Invoke();
            started = Stopwatch.GetTimestamp();
            Thread.Sleep(Math.Min(1 + (naps / 50), LongestNap));
            Waited += Stopwatch.GetElapsedTime(started);
            Guard.Poll();
        }
        return true;
    }
}
