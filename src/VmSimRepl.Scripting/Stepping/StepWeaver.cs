using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace VmSimRepl.Scripting;

/// <summary>Adds the calls to <see cref="Stepping"/> to a method that was compiled without optimisation.</summary>
internal sealed class StepWeaver
{
    private readonly MethodDefinition _method;
    private readonly Dictionary<int, string> _localNames = [];

    private StepWeaver(MethodDefinition method)
    {
        _method = method;
        foreach (VariableDebugInformation local in method.DebugInformation.GetScopes().SelectMany(s => s.Variables))
            _localNames[local.Index] = local.Name;
    }

    private string FunctionName => Place.FunctionName(_method.DeclaringType.Name, _method.Name);

    public static void Weave(MethodDefinition method)
    {
        if (method.DebugInformation.HasSequencePoints)
            new StepWeaver(method).Weave();
    }

    // The compiler's own variables have names that C# cannot spell.
    private static bool IsShown(string name, TypeReference type) =>
        !name.Contains('<') && (type.IsPrimitive || type.MetadataType == MetadataType.String);

    private void Weave()
    {
        MethodBody body = _method.Body;
        IDictionary<Instruction, SequencePoint> points = _method.DebugInformation.GetSequencePointMapping();
        body.SimplifyMacros();
        SequencePoint? statement = null;
        foreach (Instruction instruction in body.Instructions.ToList())
        {
            // A brace has its own sequence point, one character wide.
            List<Instruction> before = [];
            if (points.TryGetValue(instruction, out SequencePoint? point) && !point.IsHidden)
            {
                bool isBrace = point.StartLine == point.EndLine && point.EndColumn == point.StartColumn + 1;
                if (statement is null)
                    before.AddRange(_method.Parameters.SelectMany(ShowParameter));
                if (!isBrace || statement is null)
                    statement = point;
                if (!isBrace)
                    before.AddRange(Reach(point));
            }
            Instruction[] after = After(instruction, statement, before);
            if (before.Count + after.Length == 0)
                continue;
            int index = body.Instructions.IndexOf(instruction);
            GuardWeaver.Insert(body, index + 1, after);
            GuardWeaver.InsertAtTarget(body, index, [Instruction.Create(OpCodes.Nop), .. before]);
        }
    }

    private Instruction[] After(Instruction at, SequencePoint? statement, List<Instruction> before)
    {
        switch (at.OpCode.Code, at.Operand)
        {
            case (Code.Stloc, VariableDefinition local) when _localNames.TryGetValue(local.Index, out string? name):
                return Show(name, local.VariableType, Instruction.Create(OpCodes.Ldloc, local));
            case (Code.Starg, ParameterDefinition parameter):
                return ShowParameter(parameter);

            case (Code.Ret, _) when FunctionName is [_, ..] && IsShown("", _method.ReturnType):
                before.AddRange(
                    Show(FunctionName, _method.ReturnType, Instruction.Create(OpCodes.Dup), nameof(Stepping.Return))
                );
                return [];

            // Top-level and captured variables are fields. Before the first statement, a store only captures a
            // parameter.
            case (Code.Stfld or Code.Stsfld, FieldReference field)
                when statement is not null
                    && IsShown(field.Name, field.FieldType)
                    && at.Previous.OpCode.OpCodeType != OpCodeType.Prefix:
                var kept = new VariableDefinition(field.FieldType);
                _method.Body.Variables.Add(kept);
                before.AddRange([Instruction.Create(OpCodes.Dup), Instruction.Create(OpCodes.Stloc, kept)]);
                return Show(field.Name, field.FieldType, Instruction.Create(OpCodes.Ldloc, kept));
            case (Code.Call or Code.Callvirt, MethodReference callee)
                when statement is not null && ComesBackFrom(callee, at):
                return Reach(statement);
            default:
                return [];
        }
    }

    // Whether to report the caller's line again after a call of the user's code. Not after a recursive "return
    // Translate(address)", where the line that computed the result matters more.
    private bool ComesBackFrom(MethodReference callee, Instruction call) =>
        call.Previous?.OpCode.OpCodeType != OpCodeType.Prefix
        && (callee is MethodDefinition || callee.Name == nameof(Action.Invoke))
        && !(
            callee == _method
            && call.Next is { OpCode.Code: Code.Ret } or { OpCode.Code: Code.Stloc, Next.OpCode.Code: Code.Br }
        );

    private Instruction[] ShowParameter(ParameterDefinition parameter) =>
        Show(parameter.Name, parameter.ParameterType, Instruction.Create(OpCodes.Ldarg, parameter));

    private Instruction[] Show(
        string name,
        TypeReference type,
        Instruction load,
        string call = nameof(Stepping.Assign)
    ) =>
        IsShown(name, type)
            ?
            [
                load,
                Instruction.Create(OpCodes.Box, type),
                Instruction.Create(OpCodes.Ldstr, name),
                Call(call, typeof(object), typeof(string)),
            ]
            : [];

    private Instruction[] Reach(SequencePoint point) =>
        [
            Instruction.Create(OpCodes.Ldstr, point.Document.Url),
            Instruction.Create(OpCodes.Ldc_I4, point.StartLine),
            Instruction.Create(OpCodes.Ldstr, _method.FullName),
            Call(nameof(Stepping.Reach), typeof(string), typeof(int), typeof(string)),
        ];

    private Instruction Call(string name, params Type[] parameters) =>
        Instruction.Create(OpCodes.Call, _method.Module.ImportReference(typeof(Stepping).GetMethod(name, parameters)));
}
