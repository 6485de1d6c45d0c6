using System.ComponentModel;

namespace VmSimRepl.Scripting;

/// <summary>
/// The calls that are woven into an MMU that is being checked or debugged, and public only for that. They are not for
/// scripts to use.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Stepping
{
    /// <summary>A statement starts, or goes on after a call of the user's own: its file, and its line.</summary>
    internal static event Action<string, int>? Reached;

    /// <summary>A variable or a parameter gets a value: its name, and the value.</summary>
    internal static event Action<string, object?>? Assigned;

    /// <summary>Before each statement, and after each call of the user's own.</summary>
    public static void Reach(string path, int line) => Reached?.Invoke(path, line);

    /// <summary>After each assignment to a number, a truth value or a string.</summary>
    public static void Assign(object? value, string name) => Assigned?.Invoke(name, value);
}
