using System.Diagnostics;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The line that <c>sim.Trace</c> prints for each step of a translation.</summary>
internal static class EventLine
{
    public static Action<MachineEvent> Printer(VmSim sim)
    {
        var repeats = new Repeats();
        return step =>
        {
            // Repeats are counted within one translation. A call of MapFault outside a translation stands alone.
            if (step.Kind is EventKind.BeginRead or EventKind.BeginWrite || !sim.IsInUsersMmu)
                repeats.Reset();
            if (repeats.Fold(Of(step)) is { } line)
                Ink.Print(line);
        };
    }

    public static string Of(MachineEvent step)
    {
        string address = Hex(step.Address),
            value = Hex(step.Value);
        string size = step.Number == AddressBits.EntrySize ? "" : $" ({Count(step.Number, "byte")})";
        return step.Kind switch
        {
            EventKind.BeginRead => Ink.Strong($"translate {address}"),
            EventKind.BeginWrite => Ink.Strong($"translate {address}") + " to write",
            EventKind.TlbHit => $"  {Ink.Good("TLB hit")}: page {address} is in frame {value}",
            EventKind.TlbMiss => $"  {Ink.Caution("TLB miss")}",
            EventKind.UpperEntryRead => $"  read {Ink.Upper($"UPT[{step.Number}]")} at {address}: {value}",
            EventKind.LowerEntryRead => $"  read {Ink.Lower($"LPT[{step.Number}]")} at {address}: {value}",
            EventKind.UserRead => $"  read {address}: {value}{size}",
            EventKind.UserReadOutside => $"  read {address}: {Ink.Bad("outside real memory")}",
            EventKind.UserWrite => $"  write {address}: {value}{size}",
            EventKind.Fault => $"  {Ink.Bad("fault")} at {address}",
            EventKind.NeedlessFault => $"  {Ink.Bad("fault")} at {address}, which is mapped already",
            EventKind.NewTable => $"    new LPT at {value}",
            EventKind.NewPage => $"    new page {address} in frame {value}",
            EventKind.CleanEviction =>
                $"    {Ink.Caution("evict")} page {address} from frame {value} to slot {step.Number}, clean",
            EventKind.DirtyEviction =>
                $"    {Ink.Caution("evict")} page {address} from frame {value} to slot {step.Number}, written back",
            EventKind.SwapIn => $"    swap in page {address} from slot {step.Number} to frame {value}",
            EventKind.Retry => "  retry",
            EventKind.EndRead or EventKind.EndWrite => $"  real {Ink.Good(value)}",
            _ => throw new UnreachableException(),
        };
    }
}
