namespace VmSimRepl.Cli;

/// <summary>Reads typed lines without the editor: for Console.ReadLine, and after the editor fails.</summary>
internal sealed class TypedLines(Action<string> echo) : LineReader
{
    protected override string? NextLine()
    {
        var line = new StringBuilder();
        while (true)
        {
            ConsoleKeyInfo key = ScriptInput.WaitForKey(intercept: true);
            if (key.Key == ConsoleKey.Enter || (key.KeyChar == '\u0004' && line.Length == 0))
            {
                echo(Environment.NewLine);
                return key.Key == ConsoleKey.Enter ? line.ToString() : null;
            }
            if (key.Key == ConsoleKey.Backspace && line.Length > 0)
            {
                line.Length--;
                echo("\b \b");
            }
            else if (!char.IsControl(key.KeyChar) || key.KeyChar == '\t')
            {
                line.Append(key.KeyChar);
                echo($"{key.KeyChar}");
            }
        }
    }
}
