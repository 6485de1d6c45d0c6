namespace VmSimRepl.Core;

/// <summary>A file, flag or setting cannot be used. The message names it and says what to change.</summary>
/// <param name="message">What is wrong with the input.</param>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>More help. Lab files keep a message word for word, so what a later release can add goes here.</summary>
    internal string? Hint { get; init; }
}
