namespace VmSimRepl.Mmus;

/// <summary>
/// The machine that a script, a session or a lab starts with: its settings, the full path of the user's MMU, and the
/// student's name, which decides a lab's variant.
/// </summary>
internal sealed record MachineSetup(VmSimOptions Options, string? MmuPath = null, string? Student = null);
