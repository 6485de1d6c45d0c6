using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace VmSimRepl.Cli;

/// <summary>One command, and the examples that end its help.</summary>
internal sealed record Definition(Command Command, params string[] Examples);

/// <summary>Parses the command line and runs what it asks for.</summary>
internal static class CommandLine
{
    public static int Run(Words words)
    {
        Definition root = PromptCommand.Define();
        OrderedDictionary<string, Func<Definition>> all = new()
        {
            ["run"] = () => RunCommand.Define(words),
            ["eval"] = RunCommand.DefineEval,
            ["replay"] = ReplayCommand.Define,
            ["quiz"] = QuizCommand.Define,
            ["release"] = ReleaseCommand.Define,
            ["grade"] = GradeCommand.Define,
            ["check"] = CheckCommand.Define,
            ["debug"] = () => DebugCommand.Define(words),
            ["trace"] = TraceCommand.Define,
            ["init"] = InitCommand.Define,
        };

        // Define only the command that is named, if possible: defining them all slows a short run.
        Definition[] commands =
            words.Ours is [var name, ..] && all.TryGetValue(name, out Func<Definition>? define)
                ? [define()]
                : [.. all.Values.Select(each => each())];
        foreach (Definition definition in commands)
            root.Command.Add(definition.Command);
        root.Command.Options.OfType<HelpOption>().Single().Action = new HelpWithExamples([root, .. commands]);

        ParseResult parsed = root.Command.Parse(
            words.Ours,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        Command chosen = parsed.CommandResult.Command;
        if (Mistake(parsed) is { } mistake)
            throw new InputException($"{mistake} See: vmsim {(chosen == root.Command ? "" : chosen.Name + " ")}--help");
        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    }

    /// <summary>For a command that lists its choices if it is given none. A flag would then do nothing.</summary>
    public static void RequireNoFlags(ParseResult parsed, string lacking)
    {
        if (parsed.Tokens.FirstOrDefault(token => token.Type == TokenType.Option) is { } flag)
            throw new InputException(
                $"{flag.Value} needs {lacking}, and none was named. "
                    + $"`vmsim {parsed.CommandResult.Command.Name}` alone lists them."
            );
    }

    private static string? Mistake(ParseResult parsed)
    {
        // The parser would take an unknown flag for a file name. But eval's code may look like a flag, as --x does.
        Command command = parsed.CommandResult.Command;
        bool takesCode = command.Name == "eval" && parsed.Errors.Count == 0;
        List<Token> values = [.. parsed.CommandResult.Children.OfType<OptionResult>().SelectMany(flag => flag.Tokens)];
        bool IsUnknownFlag(Token token) =>
            token.Type == TokenType.Argument
            && token.Value switch
            {
                ['-', '-', >= 'a' and <= 'z', ..] => true,
                _ when values.Exists(value => ReferenceEquals(value, token)) => false,

                // Words has taken the script away from run and debug, so any word that is left is a flag.
                _ when command.Name is "run" or "debug" => true,
                ['-', not (>= '0' and <= '9'), ..] => !Path.Exists(token.Value),
                _ => false,
            };
        if (
            !takesCode
            && parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).FirstOrDefault(IsUnknownFlag)
                is { Value: var unknown }
        )
            return $"There is no flag {unknown} here."
                + (
                    NearMiss.Among(command.Options, flag => flag.Name[2..], unknown.TrimStart('-').Split('=')[0])
                        is { } near
                        ? $" Did you mean {near.Name}?"
                        : ""
                );
        if (parsed.Errors.Count == 0)
            return null;
        return parsed.UnmatchedTokens is [var word, ..] && Bundled.Workload(word) is not null
            ? $"To run that script, write: vmsim run {word}."
            : parsed.Errors[0].Message;
    }

    private sealed class HelpWithExamples(Definition[] definitions) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction
            {
                MaxWidth = Console.IsOutputRedirected ? 80 : Math.Clamp(Console.WindowWidth, 60, 120),
            }.Invoke(parseResult);
            Ink.Print([
                "Examples:",
                .. definitions
                    .Single(each => each.Command == parseResult.CommandResult.Command)
                    .Examples.Select(line => "  " + line),
            ]);
            return ExitCodes.Done;
        }
    }
}
