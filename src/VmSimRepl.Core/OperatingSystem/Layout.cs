namespace VmSimRepl.Core;

/// <summary>Where a machine puts its frames and its tables. All numbers count real pages.</summary>
//
//  The lab's machine has the same addresses as the course's C library:
//
//  0x0      0x1000   0x2000                  0x400000 (0x402000 with swapping)
//  | unused | UPT    | LPTs, upward ...      | frames, upward ...
//
//  Other machines number their frames from 0, as textbooks do:
//
//  | frames, upward ...                      ... other tables, downward | top table |
//
internal sealed class Layout
{
    public const uint LabUpperTable = 1;
    public const uint LabFirstLowerTable = 2;

    public Layout(VmSimOptions options, MachineShape shape)
    {
        Pages = shape.RealSize >> shape.Geometry.OffsetBits;
        NameablePages = Math.Min(Pages, shape.NameableBytes >> shape.Geometry.OffsetBits);
        FirstFrame = !shape.IsLab ? 0 : options.Swaps ? 0x402u : 0x400u;

        // With only a policy given, the frames get what the tables cannot need, but at least half of real memory.
        long forTables = shape.IsLab || !options.Swaps ? 0 : Math.Max(TablesOfOneWalk(shape), MostForTables(shape));
        long room = Math.Min(NameablePages, Pages - forTables);
        if (shape.LastLevel > 0 && forTables > 0)
            room = Math.Min(room, NameablePages - Math.Min(forTables, Math.Max(NameablePages / 2, shape.LastLevel)));
        FrameCount = options.Frames ?? (int)Math.Max(0, room - FirstFrame);
    }

    /// <summary>All the whole pages of real memory.</summary>
    public long Pages { get; }

    /// <summary>The pages that an entry can lead to. Only the top table can lie above them.</summary>
    public long NameablePages { get; }

    public uint FirstFrame { get; }

    /// <summary>The number of frames. Without swapping, tables may take some of them.</summary>
    public int FrameCount { get; }

    /// <summary>The pages that the tables take when one page is mapped.</summary>
    public static long TablesOfOneWalk(MachineShape shape) =>
        Enumerable.Range(0, shape.LastLevel + 1).Sum(shape.TablePages);

    public bool IsFrame(uint page) => page - FirstFrame < (uint)FrameCount;

    private long MostForTables(MachineShape shape)
    {
        double pages = 0,
            tables = 1;
        for (int level = 0; level <= shape.LastLevel; tables *= 1L << shape.Geometry.IndexBits(level++))
            pages += tables * shape.TablePages(level);
        return (long)Math.Min(pages, Pages / 2);
    }
}
