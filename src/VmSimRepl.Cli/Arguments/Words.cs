namespace VmSimRepl.Cli;

/// <summary>
/// The command line, split where a script's own arguments begin, since those may look like flags of ours.
/// </summary>
/// <param name="Ours">The command, then its flags and arguments.</param>
/// <param name="Script">The script to run or the MMU to debug, if that is what is asked.</param>
/// <param name="ScriptArguments">All that follows the script.</param>
internal sealed record Words(string[] Ours, string? Script, string[] ScriptArguments)
{
    public static Words Split(string[] args)
    {
        int first = SkipFlags(args, 0);
        if (first == args.Length)
            return new(args, null, []);

        string word = args[first];
        if (word is "run" or "debug")
        {
            int script = SkipFlags(args, first + 1);
            return new(
                [word, .. args[..first], .. args[(first + 1)..script]],
                script < args.Length ? args[script] : null,
                args[Math.Min(script + 1, args.Length)..]
            );
        }

        // A script that is started through its #! line may have any name, but always comes with a path.
        bool isScript =
            word.EndsWith(".csx", StringComparison.OrdinalIgnoreCase)
            || word.EndsWith(".c", StringComparison.OrdinalIgnoreCase)
            || (word != Path.GetFileName(word) && File.Exists(word));
        return isScript
            ? new(["run", .. args[..first]], word, args[(first + 1)..])
            : new([word, .. args[..first], .. args[(first + 1)..]], null, []);
    }

    // Every flag that can come before a script takes a value, apart from these few.
    private static int SkipFlags(string[] args, int at)
    {
        while (at < args.Length && args[at].StartsWith('-'))
        {
            bool alone = args[at] is "--" or "--help" or "-h" or "-?" or "--version" or "--trace" or "--swapping";
            at += alone || args[at].AsSpan().ContainsAny('=', ':') ? 1 : 2;
        }
        return Math.Min(at, args.Length);
    }
}
