using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>A value on a line of a lab file, in quotes unless it is plainly harmless. YAML reads it the same.</summary>
internal static partial class QuotedText
{
    public static string Write(string text) => Plain().IsMatch(text) ? text : JsonSerializer.Serialize(text);

    public static string Read(string written)
    {
        try
        {
            return written switch
            {
                ['"', .., '"'] => JsonSerializer.Deserialize<string>(written) ?? "",
                ['\'', .. var inner, '\''] => inner,
                _ => written,
            };
        }
        catch (JsonException)
        {
            throw new InputException(
                $"{written} is not quoted rightly. Write \\\\ for a backslash and \\\" for a quote."
            );
        }
    }

    [GeneratedRegex(@"^[\w./][\w./-]*( \w[\w./-]*)*\z")]
    private static partial Regex Plain();
}
