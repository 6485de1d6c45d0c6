namespace VmSimRepl.Testing;

/// <summary>What some code wrote to the console, with LF line ends and no last one.</summary>
internal sealed record Printed(string Output, string Errors)
{
    public static Printed By(Action work)
    {
        TextWriter output = Console.Out,
            errors = Console.Error;
        using StringWriter newOutput = new(),
            newErrors = new();
        Console.SetOut(newOutput);
        Console.SetError(newErrors);
        try
        {
            work();
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(errors);
        }
        return new(Tidy(newOutput.ToString()), Tidy(newErrors.ToString()));
    }

    public static string Tidy(string text) => text.Replace("\r\n", "\n").TrimEnd('\n');
}
