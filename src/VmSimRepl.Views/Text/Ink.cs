using System.Text.RegularExpressions;

namespace VmSimRepl.Views;

/// <summary>
/// Colours by meaning, from the terminal's own palette. Views always ink their text, and it is stripped on the way to
/// anything but a colour terminal, so colour can never change the plain text that lab files keep.
/// </summary>
internal static partial class Ink
{
    private const char Escape = '\e';

    /// <summary>
    /// Whether a person reads standard output, who may be shown more than a program or a lab file gets.
    /// </summary>
    public static bool AtTerminal { get; set; }

    public static bool OnOutput { get; set; }

    public static bool OnErrors { get; set; }

    public static string Upper(string text) => Paint(text, "35");

    public static string Lower(string text) => Paint(text, "36");

    public static string Offset(string text) => Paint(text, "33");

    public static string Good(string text) => Paint(text, "32");

    public static string Bad(string text) => Paint(text, "31");

    public static string Caution(string text) => Paint(text, "33");

    public static string Strong(string text) => Paint(text, "1");

    public static string Faint(string text) => Paint(text, "2");

    public static string Strip(string text) => text.Contains(Escape) ? EscapeSequence().Replace(text, "") : text;

    public static void Print(string line) => Console.Out.WriteLine(OnOutput ? line : Strip(line));

    public static void Print(IEnumerable<string> lines)
    {
        foreach (string[] some in lines.Chunk(256))
        {
            // Lets in the interrupt with which Ctrl+C stops a long dump.
            Thread.Sleep(0);
            Print(string.Join(Environment.NewLine, some));
        }
    }

    public static void PrintToErrors(string line) => Console.Error.WriteLine(OnErrors ? line : Strip(line));

    public static void PrintError(string message) => PrintToErrors($"{Bad("error")}: {message}");

    public static void PrintWarning(string message) => PrintToErrors($"{Caution("warning")}: {message}");

    private static string Paint(string text, string code) =>
        text.Length == 0 ? text : $"{Escape}[{code}m{text}{Escape}[0m";

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex EscapeSequence();
}
