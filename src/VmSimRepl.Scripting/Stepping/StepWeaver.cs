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
        ILProcessor code = body.GetILProcessor();
        SequencePoint? statement = null;
        foreach (Instruction instruction in body.Instructions.ToList())
        {
            // A brace has a point of its own, one character wide.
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
            List<Instruction> after = [.. After(instruction, statement, before)];

            // The instruction itself becomes a no-op and a copy follows, so that whatever jumped to it meets all this.
            if (before.Count + after.Count == 0)
                continue;
            var copy = Instruction.Create(OpCodes.Nop);
            (copy.OpCode, copy.Operand) = (instruction.OpCode, instruction.Operand);
            (instruction.OpCode, instruction.Operand) = (OpCodes.Nop, null);
            foreach (Instruction added in before.Append(copy).Concat(after).Reverse())
                code.InsertAfter(instruction, added);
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

            // Top-level and captured variables are fields. A copy of a parameter into one has no statement.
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

    // After "return Translate(address)" the line that matters is still the one that made the result.
    private bool ComesBackFrom(MethodReference callee, Instruction call) =>
        call.Previous?.OpCode.OpCodeType != OpCodeType.Prefix
        && (callee is MethodDefinition || callee.Name == nameof(Action.Invoke))
        && !(
            callee == _method
            && call.Next is { OpCode.Code: Code.Ret } or { OpCode.Code: Code.Stloc, Next.OpCode.Code: Code.Br }
        );

    private Instruction[] ShowParameter(ParameterDefinition parameter) =>
        Show(parameter.Name, parameter.ParameterType, Instruction.Create(OpCodes.Ldarg, parameter));

    private Instruction[] Show(string name, TypeReference type, Instruction load) =>
        IsShown(name, type)
            ?
            [
                load,
                Instruction.Create(OpCodes.Box, type),
                Instruction.Create(OpCodes.Ldstr, name),
                Call(nameof(Stepping.Assign)),
            ]
            : [];

    private Instruction[] Reach(SequencePoint point) =>
        [
            Instruction.Create(OpCodes.Ldstr, point.Document.Url),
            Instruction.Create(OpCodes.Ldc_I4, point.StartLine),
            Call(nameof(Stepping.Reach)),
        ];

    private Instruction Call(string name) =>
        Instruction.Create(OpCodes.Call, _method.Module.ImportReference(typeof(Stepping).GetMethod(name)));
}
