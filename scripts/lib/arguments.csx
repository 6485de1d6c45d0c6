// Shared by the workloads whose arguments all have defaults.

// The argument at an index, in decimal or after 0x in hex. One that is out of range ends the script with its usage.
long Argument(int index, long fallback, long least, long most, string usage)
{
    if (index >= Args.Length) return fallback;

    string text = Args[index];
    bool isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
    var style = isHex ? System.Globalization.NumberStyles.HexNumber : System.Globalization.NumberStyles.None;
    if (long.TryParse(isHex ? text[2..] : text, style, null, out long value) && value >= least && value <= most) return value;

    Console.Error.WriteLine($"USAGE: {usage}   ('{text}' is not a whole number from {least} to {most})");
    Environment.Exit(1);
    return fallback;
}
