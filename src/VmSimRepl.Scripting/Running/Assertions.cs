using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace VmSimRepl.Scripting;

/// <summary>
/// What a script's Debug.Assert and its relatives call, and public only for that. They throw, where .NET's own would
/// end the process.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Assertions
{
    /// <summary>Stands in for Assert, Assume and Requires.</summary>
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

    /// <summary>Stands in for Fail.</summary>
    [DoesNotReturn, EditorBrowsable(EditorBrowsableState.Never)]
    public static void VmFail(string? message, string? detailMessage = null) =>
        throw new VmSimException($"Assertion failed: {message} {detailMessage}".TrimEnd());
}
