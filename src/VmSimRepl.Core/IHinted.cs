namespace VmSimRepl.Core;

/// <summary>
/// An error with more to say. Lab files keep a message word for word, so what we add later goes here.
/// </summary>
internal interface IHinted
{
    string? Hint { get; }
}
