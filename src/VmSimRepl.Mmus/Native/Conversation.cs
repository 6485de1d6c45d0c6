namespace VmSimRepl.Mmus;

/// <summary>A debugger has started the C code again, or has ended, so what was under way is void.</summary>
internal sealed class ConversationOverException() : Exception("The debugged program has ended.");

/// <summary>Serves the calls of a C process from <c>sim</c>, and calls its MMU. harness.c is the other side.</summary>
internal sealed class Conversation(CProcess process)
{
    /// <summary>How long one translation may take, in either language.</summary>
    public const int SecondsPerTranslation = 3;

    private const int MostCallsPerTranslation = 200_000;
    private const uint WritingFlag = 1;
    private const uint PauseFlag = 2;

    private readonly Mailbox _box = process.Mailbox;
    private readonly TimeSpan? _limit = process.IsDebugged ? null : TimeSpan.FromSeconds(SecondsPerTranslation);
    private readonly List<byte> _arriving = [];
    private ReadOnlyMemory<byte> _leaving;
    private uint? _translating;
    private ulong _site;
    private int _resultLine;
    private bool _inProgram;
    private ulong[]? _lastFrames;

    /// <summary>Whether a debugger is to stop in the translations from now on.</summary>
    public bool Pauses { get; set; }

    /// <summary>
    /// The line that made the last call or result, or at which the process died. Finding it takes a while, so it is
    /// done on demand.
    /// </summary>
    public Func<SourceLine?> Here
    {
        get
        {
            var (site, line, frames, executable) = (_site, _resultLine, _lastFrames, process.Executable);
            return () =>
                frames is not null ? executable.Locate(frames)
                : site != 0 ? executable.Locate([site])
                : executable.LineOfMmu(line);
        }
    }

    /// <summary>Waits for the process to start, and initialises its MMU if it has one.</summary>
    public void Greet(bool hasMmu)
    {
        if (!process.Await(limit: null))
            throw Death("Your code");
        if (hasMmu)
            CallMmu(Message.Init, sim.UpperTable, 0);
    }

    public uint Translate(uint address) =>
        CallMmu(Message.Translate, address, (sim.IsWriting ? WritingFlag : 0) | (Pauses ? PauseFlag : 0));

    /// <summary>Lets the program's main start, and serves it to its end.</summary>
    /// <returns>Its exit code.</returns>
    public int RunProgram()
    {
        _inProgram = true;
        for (Reply(); process.Await(limit: null);)
            Serve();
        return process is { IsDebugged: false, ExitCode: { } code } ? code : throw Death("Your program");
    }

    private uint CallMmu(Message request, uint address, uint flags)
    {
        ulong caller = _inProgram ? _site : 0;
        (process.Waited, _translating) = (TimeSpan.Zero, address);
        try
        {
            Post(request, address, flags);
            for (
                int calls = 0;
                calls < MostCallsPerTranslation && !(process.Waited > _limit) && process.Await(_limit);
                calls++
            )
            {
                if (_box.Now.Kind != Message.Reply)
                {
                    Serve();
                    continue;
                }
                // Back in a program, the line that matters is its own call again.
                (_site, _resultLine) = (caller, (int)_box.Now.B);
                return _box.Now.A;
            }
            throw process.HasExited ? Death("Your MMU") : Hang();
        }
        finally
        {
            _translating = null;
        }
    }

    private void Serve()
    {
        var (kind, address, size) = (_box.Now.Kind, _box.Now.A, _box.Now.B);
        _site = _box.Now.Site;
        switch (kind)
        {
            case Message.Read or Message.Write or Message.Alloc or Message.Free when _translating is not null:
                throw new VmSimException(
                    "Your MMU called vmsim_read, vmsim_write, vmsim_alloc or vmsim_free. Those serve "
                        + "programs, through the MMU; read the tables with vmsim_read_real."
                );
            case Message.Read or Message.ReadReal or Message.More:
                Send(
                    kind == Message.More ? _leaving
                    : kind == Message.Read ? sim.Read(address, size)
                    : sim.ReadReal(address, size)
                );
                break;
            case Message.Data or Message.Write or Message.WriteReal when size <= Mailbox.ChunkSize:
                Receive(kind, address, _box.Data[..(int)size]);
                break;
            case Message.Fault:
                sim.MapFault(address);
                break;
            case Message.Free:
                sim.Free(address);
                break;
            case Message.Alloc:
                Reply(sim.Alloc(size));
                return;
            case Message.TooDeep:
                throw new VmSimException("Your MMU calls itself without end.");
            case Message.Hello when process.IsDebugged:
                throw new ConversationOverException();
            default:
                throw new VmSimException(
                    "Your MMU has overwritten memory that is not its own. Check the size that it gives vmsim_read_real."
                );
        }
        Reply();
    }

    private void Send(ReadOnlyMemory<byte> bytes)
    {
        int count = Math.Min(bytes.Length, Mailbox.ChunkSize);
        bytes.Span[..count].CopyTo(_box.Data);
        _leaving = bytes[count..];
    }

    // All of it is copied out first, since a write calls the MMU, which uses the mailbox.
    private void Receive(Message kind, uint address, ReadOnlySpan<byte> chunk)
    {
        _arriving.AddRange(chunk);
        if (kind == Message.Data)
            return;
        byte[] bytes = [.. _arriving];
        _arriving.Clear();
        if (kind == Message.Write)
            sim.Write(address, bytes);
        else
            sim.WriteReal(address, bytes);
    }

    private void Reply(uint result = 0) => Post(Message.Reply, result, 0);

    private void Post(Message kind, uint a, uint b)
    {
        Walk walk = _translating is { } address && !sim.IsWatched ? sim.Walk(address) : default;
        ref Mailbox.Letter letter = ref _box.Now;
        (letter.UpperAt, letter.UpperEntry) = (walk.UpperEntryAddress, walk.UpperEntry);
        (letter.LowerAt, letter.LowerEntry) = (walk.LowerEntryAddress, walk.LowerEntry);
        process.Post(kind, a, b);
    }

    private VmSimException Hang()
    {
        // With the turn ours, it is not stuck in its own code but keeps calling, and the last call says where.
        bool stuck = !_box.IsOurTurn;
        if (stuck)
            process.Interrupt();
        _lastFrames = stuck ? process.LastFrames : null;
        string sign =
            process.Waited > _limit ? $"{SecondsPerTranslation} s" : $"{Spell.Grouped(MostCallsPerTranslation)} calls";
        return Failure($"Your MMU hangs: it was still running after {sign}.");
    }

    private Exception Death(string subject)
    {
        _lastFrames = process.LastFrames;
        return process.IsDebugged
            ? new ConversationOverException()
            : Failure($"{subject} {process.CauseOfDeath(sim.Options.RealMemory)}.");
    }

    private VmSimException Failure(string message) =>
        new(message) { Hint = Here() is { } line ? $"It was at {line}: {line.Text}" : null };
}
