using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace VmSimRepl.Mmus;

/// <summary>The conversation with a compiled C MMU. harness.c is the other side, and describes it.</summary>
internal sealed class MmuProcess : IDisposable
{
    /// <summary>How long one translation may take, in either language.</summary>
    public const int SecondsPerTranslation = 3;

    private const int MostOutput = 64 << 10;
    private const int KeptTail = 2 << 10;

    private enum Message : uint
    {
        Init,
        Translate,
        Done,
        ReadReal,
        WriteReal,
        MapFault,
        UsedSimulatedMemory,
        TooDeep,
    }

    private readonly VmSim _sim;
    private readonly int _generation;
    private readonly Process _process;
    private readonly Thread _drain;
    private bool _initialised;

    public MmuProcess(string program, VmSim machine, Action<ReadOnlySpan<char>> printed)
    {
        (_sim, _generation) = (machine, machine.Generation);
        _process = new Process
        {
            StartInfo = new(program, [$"{SecondsPerTranslation}"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        try
        {
            _process.Start();
        }
        catch (Win32Exception e)
        {
            throw new VmSimException(
                "The compiled MMU could not be started. If programs may not run "
                    + $"from the temporary folder, set TMPDIR. {e.Message}"
            );
        }
        StreamReader output = _process.StandardError;
        _drain = new Thread(() => Drain(output, printed)) { IsBackground = true };
        _drain.UnsafeStart();
    }

    /// <summary>Whether the machine that it started on has been reset.</summary>
    public bool IsOutdated => _sim.Generation != _generation;

    public uint Translate(uint address)
    {
        if (!_initialised)
            Call(Message.Init, _sim.UpperTable);
        _initialised = true;
        return Call(Message.Translate, address);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();

        // Only a process that the MMU itself started can keep the pipe open.
        _drain.Join(TimeSpan.FromSeconds(1));
        _process.Dispose();
    }

    // The end is kept as well as the start, because that is where a failed assert explains itself.
    private static void Drain(StreamReader output, Action<ReadOnlySpan<char>> printed)
    {
        char[] buffer = new char[4096];
        string tail = "";
        long total = 0;
        try
        {
            for (int count; (count = output.Read(buffer)) > 0; total += count)
            {
                if (total < MostOutput)
                    printed(buffer.AsSpan(0, count));
                else
                    tail = string.Concat(tail.AsSpan(Math.Max(0, tail.Length - KeptTail)), buffer.AsSpan(0, count));
            }
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            // The process was disposed of first, and there is no more to pass on.
        }
        if (tail.Length > 0)
            printed(
                $"\n[The MMU printed {Spell.Count(total, "character")}. The middle is left out.]\n{tail[(tail.IndexOf('\n') + 1)..]}"
            );
    }

    private uint Call(Message request, uint argument)
    {
        Stream toChild = _process.StandardInput.BaseStream,
            fromChild = _process.StandardOutput.BaseStream;
        Span<uint> words = [(uint)request, argument, 0];
        try
        {
            toChild.Write(MemoryMarshal.AsBytes(words));
            while (true)
            {
                Guard.Poll();
                fromChild.ReadExactly(MemoryMarshal.AsBytes(words));
                if ((Message)words[0] == Message.Done)
                    return words[1];
                Serve((Message)words[0], words[1], words[2], toChild, fromChild);
            }
        }
        catch (IOException)
        {
            throw new VmSimException($"Your MMU {CauseOfDeath()}.");
        }
    }

    private void Serve(Message message, uint address, uint size, Stream toChild, Stream fromChild)
    {
        switch (message)
        {
            case Message.ReadReal:
                toChild.Write(_sim.ReadReal(address, size));
                break;
            case Message.WriteReal:
                byte[] bytes = Buffers.New(Math.Min(size, _sim.Options.RealMemory + 1));
                fromChild.ReadExactly(bytes);
                _sim.WriteReal(address, bytes);
                break;
            case Message.MapFault:
                _sim.MapFault(address);
                break;
            case Message.UsedSimulatedMemory:
                throw new VmSimException(
                    "Your MMU called vmsim_read, vmsim_write, vmsim_alloc or vmsim_free. Those serve "
                        + "programs, through the MMU; read the tables with vmsim_read_real."
                );
            case Message.TooDeep:
                throw new VmSimException("Your MMU calls itself without end.");
            default:
                throw new VmSimException(
                    "Your MMU has overwritten memory that is not its own. Check the size that it gives vmsim_read_real."
                );
        }
    }

    // A process that a signal kills has 128 plus the signal's number as its exit code.
    private string CauseOfDeath() =>
        !_process.WaitForExit(TimeSpan.FromSeconds(1))
            ? "stopped answering"
            : _process.ExitCode switch
            {
                128 + 6 => "aborted: an assert failed, or it overran a buffer",
                128 + 7 or 128 + 10 or 128 + 11 =>
                    "crashed with a segmentation fault. A real address is a number, not a C pointer: "
                        + "read it with vmsim_read_real(&entry, address, sizeof entry)",
                128 + 8 => "crashed on a division by zero",
                128 + 14 => $"hangs: it was still running after {SecondsPerTranslation} s",
                > 128 and < 160 and var code => $"was killed by signal {code - 128}",
                var code => $"called exit({code})",
            };
}
