namespace VmSimRepl.Core;

/// <summary>
/// Marks a property that the prompt leaves out of its object while it is null or 0. Lab files hold the printed text of
/// released types, so a new property must not appear in it unless it is used.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class EchoedOnlyIfSetAttribute : Attribute;
