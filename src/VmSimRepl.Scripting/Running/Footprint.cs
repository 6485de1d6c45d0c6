using Mono.Cecil;

namespace VmSimRepl.Scripting;

/// <summary>
/// Whether the code that has run here could have left anything behind, such as a thread or a changed console. Code that
/// only computes, prints and uses the machine cannot, so its process may go on to another student's.
/// </summary>
internal static class Footprint
{
    /// <summary>Set it before any code runs. It stays true for as long as that is so.</summary>
    public static bool IsClean { get; set; }

    public static void Add(CompiledCode code)
    {
        if (IsClean && code.Image is [_, ..] image)
            IsClean = code.Libraries.Length == 0 && IsTame(image);
    }

    public static bool IsTame(byte[] image)
    {
        using var module = ModuleDefinition.ReadModule(new MemoryStream(image));
        return module.GetMemberReferences().All(IsTame)
            && !module
                .GetTypes()
                .SelectMany(type => type.Methods)
                .Any(method => method.IsPInvokeImpl || method.Name == "Finalize" || UsesPointers(method));
    }

    private static bool UsesPointers(MethodDefinition method) =>
        method.HasBody
        && (
            method.Body.Variables.Any(variable => variable.VariableType.IsPointer)
            || method.Body.Instructions.Any(instruction =>
                instruction.OpCode.Name is "conv.u" or "conv.i" or "localloc"
            )
        );

    private static bool IsTame(MemberReference member)
    {
        TypeReference type = member.DeclaringType.GetElementType();
        while (type.DeclaringType is { } outer)
            type = outer;
        return (type.Namespace, type.Name) switch
        {
            (_, var name) when name.EndsWith("Attribute", StringComparison.Ordinal) => true,
            ("System", "Console") => member.Name is "Write" or "WriteLine" or "ReadLine" or "get_Error",
            ("System", "Type") => member.Name is "GetTypeFromHandle" or "op_Equality",
            ("System", "Environment" or "AppContext" or "AppDomain" or "Activator" or "GC") => false,
            ("System.IO", "TextWriter") => member.Name is "Write" or "WriteLine",
            (_, "ParallelEnumerable" or "Unsafe") => false,

            // Every submission is an async function. One that really awaits also calls AwaitUnsafeOnCompleted.
            ("System.Runtime.CompilerServices", _) => !member.Name.Contains("OnCompleted", StringComparison.Ordinal),
            ("" or "System" or "System.Linq" or "System.Text" or "System.Numerics", _) => true,
            var (space, _) => space.StartsWith("System.Collections", StringComparison.Ordinal)
                || space.StartsWith(nameof(VmSimRepl), StringComparison.Ordinal),
        };
    }
}
