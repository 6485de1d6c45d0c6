namespace VmSimRepl.Scripting;

/// <summary>A position in the user's source, counted from 1, and the name of its function if known.</summary>
internal sealed record Place(string Path, int Line, int Column, string Function = "")
{
    /// <summary>The place as one string, which woven code or the cache can hold.</summary>
    public string Pack() => $"{Line}|{Column}|{Function}|{Path}";

    public static Place? Unpack(string packed) =>
        packed.Split('|', 4) is [var line, var column, var function, [_, ..] path]
            ? new(
                path,
                int.Parse(line, CultureInfo.InvariantCulture),
                int.Parse(column, CultureInfo.InvariantCulture),
                function
            )
            : null;

    /// <summary>Recovers the user's name for a function from the compiler's name. Top-level code gets "".</summary>
    public static string FunctionName(string type, string method)
    {
        // An iterator or async function lives in the MoveNext of a class named <Name>d__0.
        if (method == "MoveNext" && type.StartsWith('<'))
            method = type[1..type.LastIndexOf('>')];

        int local = method.LastIndexOf("g__", StringComparison.Ordinal),
            bar = method.LastIndexOf('|');
        if (local >= 0 && bar > local)
            return method[(local + 3)..bar];
        if (method.Contains(">b__", StringComparison.Ordinal))
            return "a lambda";
        if (method.StartsWith('<'))
            return "";
        if (method.StartsWith('.'))
            return $"the constructor of {type.Split('`')[0]}";
        return
            method.StartsWith("get_", StringComparison.Ordinal) || method.StartsWith("set_", StringComparison.Ordinal)
            ? method[4..]
            : method;
    }
}

/// <summary>A compiler's error or warning, and what to write instead if we know.</summary>
internal sealed record Problem(bool IsError, string Code, string Message, Place? Place, string? Hint)
{
    /// <summary>Whether another problem has the same cause, so that this one is not shown.</summary>
    public bool FollowsOn { get; init; }
}
