namespace VmSimRepl.Scripting;

/// <summary>The names that every script has. They are static, so a script's classes can use them too.</summary>
public static class ScriptGlobals
{
    /// <summary>The simulated machine. It stays the same object after <c>sim.Reset()</c>.</summary>
    public static VmSim sim { get; } = new();

    /// <summary>The words after the script's name on the command line.</summary>
    public static string[] Args
    {
        get
        {
            ArgsWereRead = true;
            return field;
        }
        internal set => (field, ArgsWereRead) = (value, false);
    } = [];

    internal static bool ArgsWereRead { get; private set; }

    /// <summary>Random numbers seeded by the student's name. With no name, every run gets the same numbers.</summary>
    public static VariantGenerator Variant
    {
        get => field ??= new(student: null);
        internal set;
    }
}
