namespace VmSimRepl.Cli;

/// <summary>
/// The command line, split where a script's own arguments begin, because those may look like vmsim's flags.
/// </summary>
/// <param name="Ours">The words for vmsim itself: the command, then its flags and arguments.</param>
/// <param name="Script">The file after run or debug. Null for other commands.</param>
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

    // Returns the index of the next word that is neither a flag nor a flag's value.
    private static int SkipFlags(string[] args, int at)
    {
        while (at < args.Length && args[at].StartsWith('-'))
        {
            string flag = args[at];
            bool alone =
                flag is "--" or "--help" or "-h" or "-?" or "--version" or "--trace" or "--swapping"
                || Array.Exists(MachineSetting.All, setting =>
                    setting.ValueName is null && flag == "--" + setting.Name
                );
            at += alone || args[at].AsSpan().ContainsAny('=', ':') ? 1 : 2;
        }
        return Math.Min(at, args.Length);
    }
}
