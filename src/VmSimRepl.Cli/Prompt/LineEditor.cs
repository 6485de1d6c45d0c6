using PrettyPrompt;
using PrettyPrompt.Consoles;
using PrettyPrompt.Highlighting;

namespace VmSimRepl.Cli;

/// <summary>Submissions from PrettyPrompt, with history across runs.</summary>
internal sealed class LineEditor : ISubmissionSource
{
    private readonly EditorConsole _console = new();
    private readonly TypedLines _plainLines;
    private readonly EditorCallbacks _callbacks;
    private readonly Prompt _prompt;

    public LineEditor(Session session)
    {
        // Echoed past the session's capture: what the user types is not what the step printed.
        _plainLines = new TypedLines(text => session.Console.WriteAside(text));
        session.Console.Input.Source = _plainLines;

        // Completion commits on Tab alone, so that typing `s => s << 12` is left as it is.
        var keys = new KeyBindings(
            commitCompletion: new(new KeyPressPattern(ConsoleKey.Tab)),
            newLine: new(
                new KeyPressPattern(ConsoleModifiers.Shift, ConsoleKey.Enter),
                new KeyPressPattern(ConsoleModifiers.Alt, ConsoleKey.Enter)
            ),
            submitPrompt: new(
                new KeyPressPattern(ConsoleKey.Enter),
                new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.Enter)
            ),
            triggerOverloadList: new(new KeyPressPattern('('), new KeyPressPattern(','))
        );
        var configuration = new PromptConfiguration(
            keys,
            prompt: new FormattedString(Repl.Prompt, new ConsoleFormat(Bold: Ink.OnOutput)),
            completionBoxBorderFormat: new ConsoleFormat(Foreground: Ink.OnOutput ? AnsiColor.BrightBlack : null),
            maxCompletionItemsCount: 8
        );
        _callbacks = new EditorCallbacks(session);
        _prompt = new Prompt(HistoryFile.Prepare(), _callbacks, _console, configuration);
    }

    public string? Next()
    {
        while (true)
        {
            try
            {
                _callbacks.SawKey = false;
                PromptResult result = _prompt.ReadLineAsync().GetAwaiter().GetResult();
                return result is KeyPressCallbackResult ? null
                    : result.IsSuccess ? result.Text
                    : "";
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                _console.CaptureControlC = false;
                Console.WriteLine(AnsiEscapeCodes.ClearToEndOfScreen);
                Ink.PrintWarning($"The line editor failed: {e.Message}");
            }

            // If a key was to blame, such as paste with no clipboard, editing goes on with the same text.
            if (!_callbacks.SawKey)
                break;
            _console.Nudge();
        }
        Console.Write(Repl.Prompt);
        return _plainLines.ReadLine();
    }

    public void Dispose()
    {
        try
        {
            _prompt.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            // Only the last line of history is lost.
        }
        _plainLines.Dispose();
    }
}
