namespace VmSimRepl.Views;

/// <summary>
/// How the views name the parts of a machine. The lab's views give addresses, and others give numbers.
/// </summary>
internal static class Wording
{
    /// <summary>The levels take turns at two colours, and the last level always has the LPT's.</summary>
    public static Func<string, string> InkOf(MachineShape shape, int level) =>
        (shape.LastLevel - level) % 2 == 0 ? Ink.Lower : Ink.Upper;

    public static string IndexName(MachineShape shape, int level) =>
        shape.IsLab ? (level == 0 ? "upper index" : "lower index")
        : shape.LastLevel == 0 ? "page number"
        : $"{shape.NameOf(level)} index";

    public static string Offset(Geometry geometry, ulong address) =>
        Spell.Hex(geometry.Offset(address), (geometry.OffsetBits + 3) / 4);

    /// <summary>The page that starts at a simulated address.</summary>
    public static string Page(MachineShape shape, ulong address) =>
        shape.IsLab ? Spell.Hex(address) : $"0x{shape.Geometry.PageNumber(address):x}";

    /// <summary>The frame that starts at a real address.</summary>
    public static string Frame(MachineShape shape, ulong address) =>
        shape.IsLab ? Spell.Hex(address) : $"0x{address >> shape.Geometry.OffsetBits:x}";

    /// <summary>The simulated addresses that an entry covers.</summary>
    public static string Range(MachineShape shape, WalkStep step, long entries = 1) =>
        $"{shape.Hex(step.Address)}-"
        + shape.Hex(step.Address + ((ulong)entries << shape.Geometry.ShiftOf(step.Level)) - 1);

    /// <summary>What an entry leads to, such as "frame 0x2a" or "the PT at 0x07ffe000".</summary>
    public static string Target(VmSim sim, WalkStep step) =>
        step.Kind switch
        {
            EntryKind.Table => $"the {sim.Shape.NameOf(step.Level + 1)} at {sim.Shape.HexReal(step.Target)}",
            EntryKind.Page => $"frame 0x{step.Target >> sim.Geometry.OffsetBits:x}",
            EntryKind.Bad when (step.Entry & sim.Shape.FormatAt(step.Level).LargePage) != 0 => Ink.Bad("a large page"),
            EntryKind.Bad => Ink.Bad("nothing: a bad entry"),
            _ => sim.SlotOf(step) is { } slot ? Ink.Caution($"swap slot {slot}") : Ink.Caution("nothing for now"),
        };

    /// <summary>An entry's own rights and bits, such as "rw-u referenced"; empty if its format has none.</summary>
    public static string Flags(MachineShape shape, WalkStep step, string before = "")
    {
        EntryFormat format = shape.FormatAt(step.Level);
        string rights =
            format.RightsMask == 0 || step.Kind == EntryKind.Bad ? "" : RightsText.Of(format.RightsOf(step.Entry));
        return (rights + Bits(shape, step)).TrimStart() is [_, ..] flags ? before + flags : "";
    }

    /// <summary>The same with the letters of the fields, such as " rw-u a d", to follow other text.</summary>
    public static string ShortFlags(MachineShape shape, WalkStep step) =>
        Flags(shape, step, before: " ").Replace("referenced", "a").Replace("dirty", "d");

    public static string CopyOnWrite(VmSim sim, WalkStep step) => sim.IsCopyOnWrite(step) ? Ink.Caution(" COW") : "";

    public static string Bits(MachineShape shape, WalkStep step)
    {
        EntryFormat format = shape.FormatAt(step.Level);
        ulong entry = step.Kind is EntryKind.Table or EntryKind.Page ? step.Entry : 0;
        return ((entry & format.Referenced) != 0 ? " referenced" : "") + ((entry & format.Dirty) != 0 ? " dirty" : "");
    }
}
