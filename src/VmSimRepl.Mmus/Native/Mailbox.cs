using System.IO.MemoryMappedFiles;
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

    // Never unmapped, since the thread of an abandoned run could still read it.
    private readonly HeaderFields* _header;

    public Mailbox(string path)
    {
        Path = path;
        int size = sizeof(HeaderFields) + ChunkSize;
        using var file = MemoryMappedFile.CreateFromFile(path, FileMode.CreateNew, null, size);
        byte* start = null;
        MemoryMappedViewAccessor view = file.CreateViewAccessor();
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        _header = (HeaderFields*)start;
    }

    public string Path { get; }

    public ref HeaderFields Header => ref *_header;

    public Span<byte> Data => new(_header + 1, ChunkSize);

    /// <summary>Whether the child may be waiting for the CPU core that this thread is using.</summary>
    public bool SharesCore => Header.ChildCore < 0 || Header.ChildCore == Thread.GetCurrentProcessorId();

    /// <summary>The data, as a C string.</summary>
    public string Text => Encoding.UTF8.GetString(Data[..Math.Max(0, Data.IndexOf((byte)0))]);

    public bool IsOurTurn => Volatile.Read(ref Header.ChildsTurn) == 0;

    /// <summary>Prepares for a new child process, which has the first turn.</summary>
    public void Clear(bool debugged) =>
        Header = new HeaderFields
        {
            ChildsTurn = 1,
            ChildCore = -1,
            Parent = Environment.ProcessId,
            Debugged = debugged ? 1u : 0,
        };

    /// <returns>Whether the child is asleep, and must be woken.</returns>
    public bool Post(Message kind, uint a, uint b)
    {
        (Header.Kind, Header.A, Header.B, Header.ParentCore) = (kind, a, b, Thread.GetCurrentProcessorId());
        Interlocked.Exchange(ref Header.ChildsTurn, 1);
        return Volatile.Read(ref Header.Sleeping) != 0;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct HeaderFields
    {
        public uint ChildsTurn;
        public Message Kind;
        public uint A, B;

        /// <summary>Two table entries that the child may read without asking. Address 0 means no entry.</summary>
        public uint UpperAt, UpperEntry, LowerAt, LowerEntry;

        /// <summary>The address, within the executable file, of the code that made the call.</summary>
        public ulong Site;

        /// <summary>If that code is in a helper of the MMU, the address of the helper's call; otherwise 0.</summary>
        public ulong Caller;
        public uint Printed;

        /// <summary>The CPU core that each side last ran on; negative if unknown.</summary>
        public int ParentCore, ChildCore;
        public uint Sleeping;
        public int Parent;

        /// <summary>Asks the child to record its backtrace and exit.</summary>
        public uint Stop;

        /// <summary>The signal that ended the child. BadAddress and Frames (the backtrace) go with it.</summary>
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
