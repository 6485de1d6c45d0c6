namespace VmSimRepl.Core.Tests;

/// <summary>The last legal and the first illegal byte.</summary>
public sealed class LimitTests
{
    private readonly VmSim _sim = new();

    [Fact]
    public void Simulated_memory_ends_at_0xffffffff()
    {
        _sim.Write(0xfffffff8, ulong.MaxValue);
        Assert.Equal(0xff, _sim.Read<byte>(0xffffffff));
        Assert.Contains("0xfffffff9", Assert.Throws<VmSimException>(() => _sim.Write(0xfffffff9, 0L)).Message);
        Assert.Throws<VmSimException>(() => _sim.Read(0xffffffff, 2));
        Assert.Contains("no closing zero", Assert.Throws<VmSimException>(() => _sim.ReadString(0xfffffff8)).Message);
        Assert.Equal(ulong.MaxValue, _sim.Read<ulong>(0xfffffff8));
    }

    [Theory]
    [InlineData(5_000_000)]
    [InlineData(1L << 32)]
    public void Real_memory_ends_at_its_size(long size)
    {
        _sim.Reset(new VmSimOptions { RealMemory = size });
        _sim.WriteReal(size - 4, 0x01020304);
        Assert.Equal(1, _sim.ReadReal<byte>(size - 1));
        Assert.Contains($"0x{size - 3:x8}", Assert.Throws<VmSimException>(() => _sim.WriteReal(size - 3, 0)).Message);
        Assert.Equal(0x01020304u, _sim.ReadReal(size - 4));
    }

    [Fact]
    public void Any_integer_is_an_address_or_a_size_if_it_is_in_range()
    {
        _sim.Write(4L, 9);
        Assert.Equal([9, 9, 9, 9], new[] { _sim.Read(4), _sim.Read(4u), _sim.Read(4UL), _sim.Read((byte)4) });
        Assert.Equal([9, 0], _sim.Read(4, 2UL));
        Assert.Contains("-1", Assert.Throws<VmSimException>(() => _sim.Read(-1)).Message);
        Assert.Contains("0x100000000", Assert.Throws<VmSimException>(() => _sim.Read(1L << 32)).Message);
        Assert.Contains("0xffffffffffffffff", Assert.Throws<VmSimException>(() => _sim.Read(ulong.MaxValue)).Message);
        Assert.Contains("-5", Assert.Throws<VmSimException>(() => _sim.Alloc(-5)).Message);
    }

    [Fact]
    public void A_write_that_real_memory_cannot_hold_changes_nothing()
    {
        _sim.Reset(new VmSimOptions { RealMemory = 0x402000 });
        _sim.Write(0, 1);
        byte[] before = _sim.ReadReal(0, 0x402000);
        VmSimStats stats = _sim.Stats;

        string message = Assert
            .Throws<VmSimException>(() => _sim.Write(0, Enumerable.Repeat((byte)7, 0x2001).ToArray()))
            .Message;
        Assert.All(["4104 KiB", "--real-memory", "--frames"], part => Assert.Contains(part, message));
        Assert.Equal(before, _sim.ReadReal(0, 0x402000));
        Assert.Equal(stats, _sim.Stats);

        _sim.Write(0, new byte[0x2000]);
        Assert.Throws<VmSimException>(() => _sim.MapFault(0x80000000));
        Assert.Single(_sim.LowerTables);
    }

    [Fact]
    public void A_write_that_needs_two_LPTs_is_refused_whole_if_there_is_room_for_one()
    {
        // 1,022 LPTs fill their own area and take a frame each. That leaves 3 frames, and the write needs 4.
        _sim.Reset(new VmSimOptions { RealMemory = 0x400000 + (1025 * 0x1000) });
        for (long table = 0; table < 1022; table++)
            _sim.MapFault(table << 22);
        Assert.Throws<VmSimException>(() => _sim.Write(0xffbffffc, 0L));
        Assert.Equal(1022, _sim.Stats.PageFaults);
    }

    [Fact]
    public void An_entry_must_point_at_a_page_that_real_memory_holds_whole()
    {
        _sim.Reset(new VmSimOptions { RealMemory = 0x500fff });
        _sim.WriteReal(_sim.UpperTable, 0x500000);
        Assert.Equal(WalkOutcome.BadEntry, _sim.Walk(0).Outcome);
    }

    [Fact]
    public void A_long_read_or_write_can_be_stopped_between_pages()
    {
        int pages = 0;
        _sim.Checkpoint = () => pages++;
        _sim.Write(0, _sim.Read(0, 0x3000));
        Assert.Equal(6, pages);
    }

    [Fact]
    public void The_heap_runs_from_0x1000_to_the_end()
    {
        Assert.Throws<VmSimException>(() => _sim.Alloc(0xfffff001));
        Assert.Equal((0x1000u, 0xfffffff8u), (_sim.Alloc(0xffffeff8), _sim.Alloc(1)));
        Assert.Contains("no room", Assert.Throws<VmSimException>(() => _sim.Alloc(0)).Message);
    }

    [Fact]
    public void A_double_or_foreign_free_is_an_error()
    {
        uint block = _sim.Alloc(32);
        Assert.Contains("0x00001008", Assert.Throws<VmSimException>(() => _sim.Free(block + 8)).Message);
        _sim.Free(block);
        Assert.Contains("0x00001000", Assert.Throws<VmSimException>(() => _sim.Free(block)).Message);
    }

    [Fact]
    public void A_string_is_read_up_to_its_zero_and_no_page_further()
    {
        _sim.Write(0x1ffa, "größe");
        _sim.Write(0x2ffd, "ab");
        _sim.WriteReal(0x500ffe, "real");
        Assert.Equal(
            ("größe", "ab", "real"),
            (_sim.ReadString(0x1ffa), _sim.ReadString(0x2ffd), _sim.ReadRealString(0x500ffe))
        );
        Assert.Equal(2, _sim.Stats.PageFaults);
    }

    [Theory]
    [InlineData(0x401000, null, true)]
    [InlineData(0x400fff, null, false)]
    [InlineData(0x405000, 3, true)]
    [InlineData(0x404fff, 3, false)]
    [InlineData(0x405000, 0, false)]
    public void Real_memory_must_hold_the_tables_and_the_frames(long size, int? frames, bool legal) =>
        Assert.Equal(
            legal ? null : typeof(InputException),
            Record.Exception(() => new VmSim(new VmSimOptions { RealMemory = size, Frames = frames }))?.GetType()
        );
}
