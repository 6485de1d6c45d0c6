namespace VmSimRepl.Scripting;

/// <summary>
/// What every script starts with. These are static so that they are visible inside a script's classes too.
/// </summary>
public static class ScriptGlobals
{
    /// <summary>The simulated machine. It stays the same object after <c>sim.Reset()</c>.</summary>
    public static VmSim sim { get; } = new();

    /// <summary>The words after the script's name on the command line.</summary>
    public static string[] Args { get; internal set; } = [];

    /// <summary>
    /// Random numbers that follow from the name of a lab's student. With no name they are always the same.
    /// </summary>
    public static VariantGenerator Variant
    {
        get => field ??= new(student: null);
        internal set;
    }
}
