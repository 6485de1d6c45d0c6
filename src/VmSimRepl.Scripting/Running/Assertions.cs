using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace VmSimRepl.Scripting;

/// <summary>
/// Replaces Debug.Assert and similar methods, which would end the process, with methods that throw. Rewritten scripts
/// need them public.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Assertions
{
    /// <summary>Replaces Assert, Assume and Requires.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static void VmAssert(
        [DoesNotReturnIf(false)] bool condition,
        [CallerArgumentExpression(nameof(condition))] string? message = null,
        string? detailMessage = null,
        params object?[] args
    )
    {
        if (condition)
            return;
        if (args is [_, ..] && detailMessage is not null)
            detailMessage = string.Format(CultureInfo.InvariantCulture, detailMessage, args);
        VmFail(message, detailMessage);
    }

    /// <summary>Replaces Fail.</summary>
    [DoesNotReturn, EditorBrowsable(EditorBrowsableState.Never)]
    public static void VmFail(string? message, string? detailMessage = null) =>
        throw new VmSimException($"Assertion failed: {message} {detailMessage}".TrimEnd());
}
