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

    private static string? Mistake(ParseResult parsed)
    {
        // The parser would take an unknown flag for a file name. But eval's code may look like a flag, as --x does.
        bool takesCode = parsed.CommandResult.Command.Name == "eval" && parsed.Errors.Count == 0;
        Token? unknown = parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', >= 'a' and <= 'z', ..] });
        if (unknown is not null && !takesCode)
            return $"There is no flag {unknown.Value} here.";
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
