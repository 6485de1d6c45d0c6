using System.ComponentModel;

namespace VmSimRepl.Scripting;

/// <summary>
/// Calls that are woven into an MMU for `check` and `debug`. Woven code needs them public; scripts should not use them.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Stepping
{
    internal static event Action<string, int, string>? Reached;
    internal static event Action<string, object?>? Returned;
    internal static event Action<string, object?>? Assigned;

    /// <summary>Called before each statement, and again when a function of the user's returns to it.</summary>
    public static void Reach(string path, int line, string function) => Reached?.Invoke(path, line, function);

    /// <summary>The same, with no function named. Programs may call this form, so it stays.</summary>
    public static void Reach(string path, int line) => Reach(path, line, "");

    /// <summary>Called as a function returns a number, bool, char or string.</summary>
    public static void Return(object? value, string function) => Returned?.Invoke(function, value);

    /// <summary>Called after each assignment to a number, bool, char or string.</summary>
    public static void Assign(object? value, string name) => Assigned?.Invoke(name, value);
}
