using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>Finds the faulty arithmetic that would lead to a read in the wrong place.</summary>
internal static class WrongReads
{
    private static readonly int[] Shifts = [22, 12, 10, 20, 0, -22, -12, -10];
    private static readonly uint[] Masks = [uint.MaxValue, 0x3ff, 0xfff, 0xffc00000, 0x003ff000, 0xff, 0x1ff, 0x7ff];

    public static Diagnosis? Explain(Attempt attempt, Progress progress, uint read)
    {
        Walk now = progress.Now;
        var upper = new Level("UPT", "upper", attempt.UpperTable, (uint)now.UpperIndex);
        var lower = new Level("LPT", "lower", now.UpperEntry, (uint)now.LowerIndex);
        if (progress.Upper is not (null or 0))
            return OfLowerTable(attempt, lower, read) ?? OfScale(lower, read) ?? OfIndex(attempt, lower, read);

        if (
            progress.Upper is null
            && lower.Index != 0
            && upper.Index != 0
            && read == now.UpperEntryAddress + (lower.Index * 4)
        )
            return new(
                "address-not-content",
                $"It read {Hex(read)}, using the UPT entry's address as the "
                    + "LPT's. The LPT's address is that entry's content."
            );
        if (attempt.UpperTable != 0x1000 && read == 0x1000 + (upper.Index * 4))
            return new(
                "fixed-table",
                $"It read {Hex(read)}, as if the UPT were always at 0x00001000. On "
                    + $"this machine it is at {Hex(attempt.UpperTable)}."
            );
        if ((int)attempt.Address < 0 && read == upper.Table + (uint)(((int)attempt.Address >> 22) * 4))
        {
            return new(
                "wrong-field",
                $"It read {Hex(read)}, so its upper index is "
                    + $"{Plain((int)attempt.Address >> 22)}. Shifting a signed int "
                    + "to the right copies its top bit; keep the address unsigned."
            );
        }
        return OfScale(upper, read) ?? OfIndex(attempt, upper, read);
    }

    private static Diagnosis? OfLowerTable(Attempt attempt, Level lower, uint read)
    {
        uint address = attempt.Address,
            unmasked = AddressBits.PageNumber(address);
        if (unmasked != lower.Index && read == lower.Table + (unmasked * 4))
        {
            return new(
                "unmasked-index",
                $"It read {Hex(read)}, which is entry {unmasked} of a table of "
                    + "1,024. The lower index still has the upper "
                    + "index above it: it is not masked to its 10 bits. That goes unnoticed below 0x00400000."
            );
        }
        if (
            read == attempt.UpperTable + (lower.Index * 4)
            || read == attempt.Before.UpperEntryAddress + (lower.Index * 4)
        )
            return new(
                "wrong-table",
                $"It read {Hex(read)}, which applies the lower index to the UPT. The LPT "
                    + $"is where the UPT entry points, {Hex(lower.Table)}."
            );
        return Enumerable.Range(20, 12).Any(bits => read == (lower.Table & ((1u << bits) - 1)) + (lower.Index * 4))
            ? new(
                "lost-bits",
                $"It read {Hex(read)}, having lost the top bits of the LPT's "
                    + $"address, {Hex(lower.Table)}. An entry uses all 32."
            )
            : null;
    }

    private static Diagnosis? OfScale(Level level, uint read)
    {
        string Right() =>
            $"the {level.Name} entry is at table + index * 4, here {Hex(level.Table)} + {level.Index} * 4";
        if (read == (level.Table + level.Index) * 4)
            return new("scaled-table", $"It read {Hex(read)}, which is (table + index) * 4; {Right()}.");
        if (read == level.Table + level.Index)
            return new(
                "unscaled-index",
                $"It read {Hex(read)}, which is table + index. Entries are 4 bytes each, so {Right()}."
            );
        foreach (uint size in (uint[])[8, 16, 32])
        {
            if (read == level.Table + (level.Index * size))
                return new("entry-size", $"It read {Hex(read)}, which is table + index * {size}; {Right()}.");
        }
        return read == level.Index * 4
            ? new("no-table", $"It read {Hex(read)}, which is index * 4 with no table; {Right()}.")
            : null;
    }

    private static Diagnosis? OfIndex(Attempt attempt, Level level, uint read)
    {
        var fields = Fields("address", attempt.Address)
            .Concat(Fields("UPT", attempt.UpperTable))
            .Concat(Fields("LPT", level.Table));
        foreach (var (formula, index) in fields)
        {
            if (read != level.Table + (index * 4) && read != (level.Table + index) * 4)
                continue;

            // Nearly every wrong formula can give 0, so that says nothing about which it was.
            string source =
                index == 0 ? ""
                : formula == "address" ? ", which is the address with no shift"
                : $", which is what {formula} gives";
            return new(
                "wrong-field",
                $"It read {Hex(read)}, so its {level.Field} index is "
                    + $"{Plain((int)index)}{source}. The {level.Field} index of "
                    + $"{Hex(attempt.Address)} is {level.Index}. Check the direction of each shift, which "
                    + "mask goes with it, and that both are applied to the address."
            );
        }
        return null;
    }

    private static IEnumerable<(string Formula, uint Value)> Fields(string name, uint value)
    {
        static uint Shift(uint bits, int right) => right >= 0 ? bits >> right : bits << -right;

        foreach (uint mask in Masks)
        {
            foreach (int shift in Shifts)
            {
                string by =
                    shift == 0 ? ""
                    : shift > 0 ? $" >> {shift}"
                    : $" << {-shift}";
                yield return (
                    mask == uint.MaxValue ? name + by : $"{(shift == 0 ? name : $"({name}{by})")} & 0x{mask:x}",
                    Shift(value, shift) & mask
                );
                yield return ($"({name} & 0x{mask:x}){by}", Shift(value & mask, shift));
            }
        }
    }

    private sealed record Level(string Name, string Field, uint Table, uint Index);
}
