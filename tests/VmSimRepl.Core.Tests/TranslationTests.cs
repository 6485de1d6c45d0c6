namespace VmSimRepl.Core.Tests;

public sealed class TranslationTests
{
    private readonly VmSim _sim = new();

    [Fact]
    public void Tables_and_frames_go_out_upward_in_order_of_first_touch()
    {
        uint[] addresses = [0x00c01abc, 0x00c01000, 0x00000010, 0xffffffff, 0x00c02001];
        Assert.Equal(
            [0x400abc, 0x400000, 0x401010, 0x402fff, 0x403001],
            addresses.Select(address => _sim.Translate(address))
        );
        Assert.Equal([new(0, 0x3000), new(3, 0x2000), new LowerTable(1023, 0x4000)], _sim.LowerTables);
        Assert.Equal(0x403000u, _sim.ReadReal(0x2000 + (2 * 4)));
        Assert.Equal(
            (4, 3, 5, 0),
            (_sim.Stats.PageFaults, _sim.Stats.LowerTables, _sim.Stats.References, _sim.Stats.Reads)
        );
    }

    [Fact]
    public void A_walk_tells_the_three_cases_apart_and_changes_nothing()
    {
        _sim.MapFault(0x1000);
        VmSimStats before = _sim.Stats;
        Assert.Equal(new Walk(0x400000, WalkOutcome.NoLowerTable, 0x1004, 0), _sim.Walk(0x400000));
        Assert.Equal(new Walk(0x2000, WalkOutcome.NoPage, 0x1000, 0x2000, 0x2008), _sim.Walk(0x2000));
        Assert.Equal(
            new Walk(0x1234, WalkOutcome.Mapped, 0x1000, 0x2000, 0x2004, 0x400000, 0x400234),
            _sim.Walk(0x1234)
        );
        Assert.Null(_sim.Peek(0x2000));
        Assert.Equal(before, _sim.Stats);
    }

    [Fact]
    public void The_last_two_LPTs_take_data_frames()
    {
        for (long i = 0; i < 1024; i++)
            _sim.Write(i << 22, i);
        Assert.Equal(
            [0x3ff000, 0x400000 + (1022 * 0x1000), 0x400000 + (1024 * 0x1000)],
            _sim.LowerTables.TakeLast(3).Select(table => (int)table.RealAddress)
        );
        Assert.All(Enumerable.Range(0, 1024), i => Assert.Equal(i, _sim.Read<long>((long)i << 22)));
    }

    [Fact]
    public void A_needless_fault_does_nothing()
    {
        _sim.Write(8, 5);
        _sim.MapFault(8);
        Assert.Equal((5u, 1), (_sim.Read(8), _sim.Stats.PageFaults));
    }

    [Fact]
    public void A_new_page_and_a_new_table_read_as_zero_even_where_real_memory_was_written()
    {
        _sim.WriteReal(0x400010, -1);
        _sim.WriteReal(0x2008, -1);
        Assert.Equal(0u, _sim.Read(0x10));
        Assert.Single(_sim.Mappings);
    }

    [Fact]
    public void An_entry_edited_through_a_simulated_alias_of_its_table_takes_effect()
    {
        _sim.Write(0x1000, 11);
        _sim.Write(0x2000, 22);
        _sim.WriteReal(0x2000 + (9 * 4), 0x2000u);
        for (int i = 0; i < 2; i++)
            Assert.Equal((11u, 0x400000u), (_sim.Read(0x1000), _sim.Read(0x9004)));
        _sim.Write(0x9004, 0x401000u);
        Assert.Equal(22u, _sim.Read(0x1000));
    }

    [Theory]
    [InlineData(0x1000, 0x08000000, "UPT entry, at real address 0x00001000, holds 0x08000000, which points outside")]
    [InlineData(0x2000, 0xfffff000, "LPT entry, at real address 0x00002000, holds 0xfffff000, which points outside")]
    [InlineData(0x2000, 0x00400004, "is not a multiple of 0x1000")]
    public void A_bad_entry_is_a_clear_error(uint at, uint entry, string message)
    {
        _sim.Read(0);
        _sim.WriteReal(at, entry);
        Assert.Contains(message, Assert.Throws<VmSimException>(() => _sim.Read(0)).Message);
    }

    [Fact]
    public void A_users_MMU_gets_every_access_until_it_is_removed_and_survives_a_reset()
    {
        _sim.Write(0x1000, 1);
        List<uint> asked = [];
        _sim.Mmu = address =>
        {
            asked.Add(address);
            return 0x500000 + (address & 0xfff);
        };
        _sim.Read(0x1000);
        _sim.Reset();
        _sim.Write(0x1ffe, 7);
        _sim.Mmu = null;
        Assert.Equal(0x400000u, _sim.Translate(0x1000));
        Assert.Equal([0x1000, 0x1ffe, 0x2000], asked);
    }

    [Fact]
    public void A_users_MMU_that_cannot_finish_is_an_error()
    {
        _sim.Mmu = address => _sim.Read(address);
        Assert.Contains("sim.ReadReal", Assert.Throws<VmSimException>(() => _sim.Read(0)).Message);
        _sim.Mmu = _ =>
        {
            while (true)
                _sim.MapFault(0);
        };
        Assert.Contains("without end", Assert.Throws<VmSimException>(() => _sim.Read(0)).Message);
        _sim.Mmu = _ => 0x8000000;
        Assert.Contains("0x08000000", Assert.Throws<VmSimException>(() => _sim.Read(0)).Message);
    }

    [Fact]
    public void A_write_whose_second_translation_fails_changes_no_byte()
    {
        _sim.Mmu = address => address < 0x2000 ? 0x400000 + address : throw new InvalidOperationException();
        Assert.Throws<InvalidOperationException>(() => _sim.Write(0x1ffc, -1L));
        Assert.Equal(0u, _sim.ReadReal(0x401ffc));
    }

    [Fact]
    public void Reset_empties_everything_and_a_refused_reset_nothing()
    {
        _sim.Write(_sim.Alloc(8), 5);
        Assert.Throws<InputException>(() => _sim.Reset(new VmSimOptions { RealMemory = 1024 }));
        Assert.Equal(5u, _sim.Read(0x1000));
        _sim.Reset();
        Assert.Equal((default, 0x1000u, 0u), (_sim.Stats, _sim.Alloc(8), _sim.Read(0x1000)));
    }

    [Theory]
    [InlineData(null, 0)]
    [InlineData(2, 2)]
    public void The_access_path_allocates_nothing(int? frames, int tlb)
    {
        _sim.Reset(new VmSimOptions { Frames = frames, Tlb = tlb });
        void Work()
        {
            for (uint i = 0; i < 2000; i++)
                _sim.Write((i % 5 * 0x1000) + 0xffc, _sim.Read<long>(i % 7 * 0x1000) + _sim.Translate(i));
        }

        Work();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Work();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
