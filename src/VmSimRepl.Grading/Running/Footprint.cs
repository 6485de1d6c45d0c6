using Mono.Cecil;

namespace VmSimRepl.Grading;

/// <summary>
/// Tracks whether students' code may have left anything behind in this process, such as a thread or a changed console.
/// Code that only computes, prints and uses the machine cannot, so its process may go on to the next student.
/// </summary>
internal static class Footprint
{
    public static bool IsClean { get; private set; } = true;

    /// <summary>Starts to follow what runs in this process.</summary>
    public static void Watch()
    {
        Supervisor.Stopping += () => IsClean = false;
        SubmissionHost.Loading += code =>
            IsClean = IsClean && (code.Image is not [_, ..] image || (code.Libraries is [] && LeavesNothing(image)));
    }

    public static bool LeavesNothing(byte[] image)
    {
        using var module = ModuleDefinition.ReadModule(new MemoryStream(image));
        return module.GetMemberReferences().All(LeavesNothing)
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

    private static bool LeavesNothing(MemberReference member)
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
