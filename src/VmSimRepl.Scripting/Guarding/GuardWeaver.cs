using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace VmSimRepl.Scripting;

/// <summary>
/// Adds the calls to <see cref="Guard"/> to a compiled submission. It works on the compiler's output and not on the
/// source, so diagnostics and expression trees cannot be affected, and every kind of loop and function looks the same.
/// </summary>
internal sealed class GuardWeaver
{
    // Shortening branches takes quadratic time, and only matters for methods small enough to be inlined.
    private const int ShortenBelow = 1000;

    private readonly ModuleDefinition _module;
    private readonly MethodReference _poll,
        _enter,
        _resume,
        _catches,
        _runsFinally;

    private GuardWeaver(ModuleDefinition module)
    {
        _module = module;
        _poll = Import(nameof(Guard.Poll));
        _enter = Import(nameof(Guard.Enter), typeof(string));
        _resume = Import(nameof(Guard.ThrowIfStopped));
        _catches = Import(nameof(Guard.Catches), typeof(object));
        _runsFinally = Import(nameof(Guard.RunsFinally));
    }

    public static (byte[] Image, byte[] Symbols) Weave(
        Stream image,
        Stream symbols,
        IAssemblyResolver resolver,
        bool stepped
    )
    {
        image.Position = symbols.Position = 0;
        using var module = ModuleDefinition.ReadModule(
            image,
            new ReaderParameters
            {
                AssemblyResolver = resolver,
                SymbolStream = symbols,
                SymbolReaderProvider = new PortablePdbReaderProvider(),
            }
        );

        var weaver = new GuardWeaver(module);
        foreach (TypeDefinition type in module.GetTypes())
        {
            foreach (MethodDefinition method in type.Methods)
            {
                if (method.HasBody && stepped)
                    StepWeaver.Weave(method);
                if (method.HasBody)
                    weaver.Weave(method);
            }
        }

        MemoryStream wovenImage = new(),
            wovenSymbols = new();
        module.Write(
            wovenImage,
            new WriterParameters { SymbolStream = wovenSymbols, SymbolWriterProvider = new PortablePdbWriterProvider() }
        );
        return (wovenImage.ToArray(), wovenSymbols.ToArray());
    }

    private void Weave(MethodDefinition method)
    {
        // Only line numbers are wanted, and the rest of the debug information would need keeping in step.
        MethodBody body = method.Body;
        method.DebugInformation.Scope = null;
        method.CustomDebugInformations.Clear();

        body.SimplifyMacros();
        HashSet<Instruction> loopStarts = [],
            later = [];
        for (int i = body.Instructions.Count - 1; i >= 0; i--)
        {
            Instruction instruction = body.Instructions[i];
            if (instruction.Operand is MethodReference callee)
                instruction.Operand = StandIn(callee) ?? callee;
            if (MakesThreadWithStack(instruction))
                CallBefore(body, i, Import(nameof(Guard.StackFor), typeof(int)));

            // Going from last to first, every jump back is seen before the place that it jumps to.
            foreach (
                Instruction target in instruction.Operand switch
                {
                    Instruction one => [one],
                    Instruction[] many => many,
                    _ => [],
                }
            )
            {
                if (!later.Contains(target))
                    loopStarts.Add(target);
            }
            if (loopStarts.Contains(instruction))
                CallBefore(body, i, _poll);
            later.Add(instruction);
        }

        // The outermost handler of async code is the compiler's own, which fails the task.
        ExceptionHandler? failsTask = IsAsyncStep(method) ? body.ExceptionHandlers.LastOrDefault() : null;
        foreach (ExceptionHandler handler in body.ExceptionHandlers.Where(handler => handler != failsTask))
            GuardHandler(body, handler);

        Instruction[] entry = [Instruction.Create(OpCodes.Ldstr, PlaceOf(method).Pack()), Call(_enter)];
        if (failsTask is null)
            Insert(body, 0, entry);
        else
            GuardAsyncStep(body, failsTask, entry);
        if (body.Instructions.Count < ShortenBelow)
            body.OptimizeMacros();
    }

    // A stop fails the task, so that whoever awaits it later is told. Then it goes on to unwind the caller.
    private void GuardAsyncStep(MethodBody body, ExceptionHandler failsTask, Instruction[] entry)
    {
        failsTask.TryStart = OpenBlock(body, failsTask.TryStart, [Call(_resume), .. entry]);
        failsTask.HandlerStart = OpenBlock(
            body,
            failsTask.HandlerStart,
            Call(Import(nameof(Guard.FailureOfTask), typeof(Exception)))
        );
        if (failsTask.HandlerEnd?.Previous.Operand is Instruction afterFailing)
            CallBefore(body, body.Instructions.IndexOf(afterFailing), _poll);
    }

    private static bool MakesThreadWithStack(Instruction instruction) =>
        instruction.OpCode == OpCodes.Newobj
        && instruction.Operand
            is MethodReference { DeclaringType.FullName: "System.Threading.Thread", Parameters.Count: 2 };

    private static bool IsAsyncStep(MethodDefinition method) =>
        method.Name == "MoveNext"
        && method.DeclaringType.Interfaces.Any(face => face.InterfaceType.Name == "IAsyncStateMachine");

    private static Place PlaceOf(MethodDefinition method)
    {
        SequencePoint? first = method.DebugInformation.SequencePoints.FirstOrDefault(point => !point.IsHidden);
        return new Place(
            first?.Document.Url ?? "",
            first?.StartLine ?? 0,
            first?.StartColumn ?? 0,
            Place.FunctionName(method.DeclaringType.Name, method.Name)
        );
    }

    private static Instruction Call(MethodReference method) => Instruction.Create(OpCodes.Call, method);

    private static void Insert(MethodBody body, int index, params Instruction[] code)
    {
        foreach (Instruction instruction in code)
            body.Instructions.Insert(index++, instruction);
    }

    // The instruction itself becomes the call and a copy follows it, so that whatever jumped to it now calls.
    private static void CallBefore(MethodBody body, int index, MethodReference method)
    {
        Instruction start = body.Instructions[index],
            copy = Instruction.Create(OpCodes.Nop);
        (copy.OpCode, copy.Operand) = (start.OpCode, start.Operand);
        (start.OpCode, start.Operand) = (OpCodes.Call, method);
        Insert(body, index + 1, copy);
    }

    private void GuardHandler(MethodBody body, ExceptionHandler handler)
    {
        if (handler.HandlerType == ExceptionHandlerType.Catch)
        {
            // catch (T) becomes a filter: when (Guard.Catches(exception as T)).
            Instruction cast = Instruction.Create(OpCodes.Unbox_Any, handler.CatchType);
            handler.FilterStart = OpenBlock(
                body,
                handler.HandlerStart,
                Instruction.Create(OpCodes.Isinst, handler.CatchType),
                Call(_catches),
                Instruction.Create(OpCodes.Endfilter),
                cast
            );
            (handler.HandlerType, handler.HandlerStart, handler.CatchType) = (ExceptionHandlerType.Filter, cast, null);
        }
        else if (handler.HandlerType == ExceptionHandlerType.Filter)
        {
            // when (...) becomes: when (Guard.Catches(exception) && ...).
            handler.FilterStart = OpenBlock(
                body,
                handler.FilterStart,
                Instruction.Create(OpCodes.Dup),
                Call(_catches),
                Instruction.Create(OpCodes.Brtrue, handler.FilterStart),
                Instruction.Create(OpCodes.Pop),
                Instruction.Create(OpCodes.Ldc_I4_0),
                Instruction.Create(OpCodes.Br, handler.HandlerStart.Previous)
            );
        }
        else
        {
            // finally { ... } becomes: finally { if (Guard.RunsFinally()) ... }.
            handler.HandlerStart = OpenBlock(
                body,
                handler.HandlerStart,
                Call(_runsFinally),
                Instruction.Create(OpCodes.Brtrue, handler.HandlerStart),
                Instruction.Create(OpCodes.Endfinally)
            );
        }
    }

    /// <summary>
    /// Puts code at the start of a block, and returns its new start. What ended at the old start ends there.
    /// </summary>
    private static Instruction OpenBlock(MethodBody body, Instruction start, params Instruction[] code)
    {
        Insert(body, body.Instructions.IndexOf(start), code);
        foreach (ExceptionHandler other in body.ExceptionHandlers)
        {
            if (other.TryEnd == start)
                other.TryEnd = code[0];
            if (other.HandlerEnd == start)
                other.HandlerEnd = code[0];
        }
        return code[0];
    }

    private MethodReference? StandIn(MethodReference callee) =>
        callee switch
        {
            { Name: nameof(Environment.Exit), DeclaringType.FullName: "System.Environment" } => Import(
                nameof(Guard.Exit),
                typeof(int)
            ),
            { Name: nameof(Console.ReadKey), DeclaringType.FullName: "System.Console" } => Import(
                nameof(Guard.ReadKey),
                callee.HasParameters ? [typeof(bool)] : []
            ),
            GenericInstanceMethod
            {
                Name: nameof(Enumerable.InfiniteSequence),
                DeclaringType.FullName: "System.Linq.Enumerable"
            } endless => new GenericInstanceMethod(
                _module.ImportReference(typeof(Guard).GetMethod(nameof(Guard.InfiniteSequence)))
            )
            {
                GenericArguments = { endless.GenericArguments[0] },
            },
            _ => null,
        };

    private MethodReference Import(string name, params Type[] parameters) =>
        _module.ImportReference(typeof(Guard).GetMethod(name, parameters));
}
