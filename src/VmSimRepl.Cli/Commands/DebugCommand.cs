using System.CommandLine;

namespace VmSimRepl.Cli;

internal static class DebugCommand
{
    public static Definition Define(Words words)
    {
        // The Words class has already taken the two arguments off the command line. They are declared for --help.
        Option<bool> swapping = Flag.Switch("--swapping", "As for check; without a check, a machine with 4 frames");
        var command = new Command("debug", "Step through your MMU: in gdb for C, line by line for C#")
        {
            new Argument<string>("MMU") { Description = "Your mmu.c or mmu.csx", Arity = ArgumentArity.ZeroOrOne },
            new Argument<string[]>("ADDRESS|PROGRAM")
            {
                Description = "An address, or a program and its arguments [default: where check first fails]",
            },
            swapping,
        };
        var machine = new MachineFlags(command, onlySettings: true);
        command.SetAction(parsed =>
        {
            string mmu = words.Script ?? throw new InputException("Name your MMU, as in: vmsim debug mmu.c");
            VmSimOptions options = machine.Read(parsed).Setup.Options;
            MmuFile.RequireLab(options, "vmsim debug");
            if (words.ScriptArguments is [] && machine.MachineFlagIn(parsed) is { } flag)
                throw new InputException($"{flag} needs an address or a program: a check has its own machine.");
            return Run(mmu, words.ScriptArguments, options, parsed.GetValue(swapping));
        });
        return new(command, "vmsim debug mmu.c", "vmsim debug mmu.csx 0x1234", "vmsim debug mmu.c test.c");
    }

    private static int Run(string mmu, string[] words, VmSimOptions options, bool swapping)
    {
        if (CSources.IsC(mmu))
            Gdb.Require();
        if (words is [['-', ..] flag, ..])
            throw new InputException($"Flags go before the MMU: vmsim debug {flag} {mmu} ...");
        if (words is [])
            return DebugFailure(mmu, swapping);

        if (!options.Swaps && (swapping || MmuFile.ExpectsSwapping(mmu)))
            options = options with { Frames = Check.Frames };
        if (words is [[>= '0' and <= '9', ..] text] && !File.Exists(text))
            return Debug(mmu, Scenario.OfAddress(options, (uint)NumberText.ParseWhole(text, 0, uint.MaxValue)));

        string path = RunCommand.Find(words[0]);
        string[] arguments = ScriptGlobals.Args = words[1..];
        if (!CSources.IsC(path))
        {
            SourceFile script = new SourceReader().Read(path);
            return Debug(mmu, Scenario.Throughout(options, () => new Evaluator().RunAlone(script)));
        }

        using var program = new CProgram(path, mmu);
        var scenario = Scenario.Throughout(options, () => program.Run(arguments, timeout: null));
        return CSources.IsC(mmu) ? DebugInGdb(program, arguments, scenario) : Debug(mmu, scenario);
    }

    private static int DebugFailure(string mmu, bool swapping)
    {
        if (CheckCommand.RunChecks(mmu, swapping) is not { } run)
            return ExitCodes.Interrupted;
        if (run.MainFailure is { Review.Attempt: { } failed } failure)
        {
            string where = $"The first failure is at {Spell.Hex(failed.Address)}, in {failed.Situation}.";
            Ink.Print(Columns.Wrap($"{where} {failure.Symptom}"));
            return Debug(mmu, Scenario.OfFailure(failure.Id, failed, run.Swapping));
        }

        if (run.Passed)
        {
            Ink.Print($"Every check passes. To step through a translation anyway: vmsim debug {mmu} 0x1234");
            return ExitCodes.Done;
        }
        Ink.PrintToErrors(run.Results[0].Printed);
        Ink.PrintError($"There is no translation to debug. {run.MainFailure?.Symptom}");
        return ExitCodes.Failed;
    }

    private static int Debug(string mmu, Scenario scenario)
    {
        if (CSources.IsC(mmu))
        {
            using var mmuAlone = new CProgram(path: null, mmu);
            return DebugInGdb(mmuAlone, [], scenario);
        }

        Func<bool>? goOn = Console.IsInputRedirected
            ? null
            : () => !Terminal.Leaves(Terminal.WaitForKey("[any key runs it; q leaves]"));
        return ExitCodes.Of(new LineDebugger(mmu, goOn).Run(scenario));
    }

    private static int DebugInGdb(CProgram program, string[] arguments, Scenario scenario)
    {
        if (program.Executable is not { } executable)
            return ExitCodes.Failed;
        Ink.PrintToErrors(
            Ink.Faint("In gdb, try: next, print/x NAME, backtrace, upt, lpt INDEX, explain ADDRESS, continue, quit")
        );
        Signals.IgnoresCtrlC = true;
        return ExitCodes.Of(Gdb.Run(executable, arguments, scenario));
    }
}
