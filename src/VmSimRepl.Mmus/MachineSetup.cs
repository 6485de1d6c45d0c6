namespace VmSimRepl.Mmus;

/// <summary>All that decides the machine that a script, a session or a lab starts with.</summary>
/// <param name="Options">Its settings.</param>
/// <param name="MmuPath">The full path of the user's MMU, if there is one.</param>
/// <param name="Student">The name that decides the variant, if a lab gives one.</param>
internal sealed record MachineSetup(VmSimOptions Options, string? MmuPath = null, string? Student = null);
