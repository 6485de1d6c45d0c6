using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VmSimRepl.Mmus;

/// <summary>The kinds of message, in the order of harness.c.</summary>
internal enum Message : uint
{
    Hello,
    Reply,
    Init,
    Translate,
    Quit,
    Read,
    Write,
    ReadReal,
    WriteReal,
    Data,
    More,
    Fault,
    Alloc,
    Free,
    TooDeep,
}

/// <summary>A file that we and a C process both map, so that a message needs no system call.</summary>
internal sealed unsafe class Mailbox
{
    public const int ChunkSize = 1 << 16;

    // Never unmapped, since a thread that was left behind could still look at it.
    private readonly Letter* _letter;

    public Mailbox(string path)
    {
        Path = path;
        using var file = MemoryMappedFile.CreateFromFile(path, FileMode.CreateNew, null, sizeof(Letter) + ChunkSize);
        byte* start = null;
        MemoryMappedViewAccessor view = file.CreateViewAccessor();
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        _letter = (Letter*)start;
    }

    public string Path { get; }

    public ref Letter Now => ref *_letter;

    public Span<byte> Data => new(_letter + 1, ChunkSize);

    /// <summary>Whether the child may be waiting for the very core that we are on.</summary>
    public bool SharesCore => Now.ChildCore < 0 || Now.ChildCore == Thread.GetCurrentProcessorId();

    public bool IsOurTurn => Volatile.Read(ref Now.ChildsTurn) == 0;

    /// <summary>Readies it for a new process, whose turn it is.</summary>
    public void Clear(bool debugged) =>
        Now = new Letter
        {
            ChildsTurn = 1,
            ChildCore = -1,
            Parent = Environment.ProcessId,
            Debugged = debugged ? 1u : 0,
        };

    /// <returns>Whether the child is asleep, and must be woken.</returns>
    public bool Post(Message kind, uint a = 0, uint b = 0)
    {
        (Now.Kind, Now.A, Now.B, Now.ParentCore) = (kind, a, b, Thread.GetCurrentProcessorId());
        Interlocked.Exchange(ref Now.ChildsTurn, 1);
        return Volatile.Read(ref Now.Sleeping) != 0;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Letter
    {
        public uint ChildsTurn;
        public Message Kind;
        public uint A, B;

        /// <summary>Entries that the child may read without asking. An address of 0 is none.</summary>
        public uint UpperAt, UpperEntry, LowerAt, LowerEntry;

        /// <summary>The code that made the call, as an address in the program's file.</summary>
        public ulong Site;
        public uint Printed;

        /// <summary>Where each ran last; negative if that is not known.</summary>
        public int ParentCore, ChildCore;
        public uint Sleeping;
        public int Parent;

        /// <summary>Asks the child to say where it is, and to end.</summary>
        public uint Stop;

        /// <summary>What ended the child, with the address that it could not use and its callers.</summary>
        public uint Signal;
        public uint Debugged;
        public ulong BadAddress;
        public Frames Frames;
    }

    [InlineArray(32)]
    public struct Frames
    {
        private ulong _first;
    }
}
