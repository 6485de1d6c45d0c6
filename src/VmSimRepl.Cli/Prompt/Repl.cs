namespace VmSimRepl.Cli;

/// <summary>Where submissions come from: the line editor, or plain lines.</summary>
internal interface ISubmissionSource : IDisposable
{
    /// <returns>Null at the end of input.</returns>
    string? Next();

    /// <summary>Called after Ctrl+C, to drop the rest of a paste.</summary>
    void Interrupt() { }
}

/// <summary>The read, evaluate, print loop, which is the same for a person and for a pipe.</summary>
internal static class Repl
{
    public const string Prompt = "sim> ";
    public const string ContinuedPrompt = "...> ";

    /// <returns>The exit code. Failed submissions count only in a pipe, where the highest code wins.</returns>
    public static int Run(Session session, bool greet)
    {
        bool person = Signals.AtPrompt = !Console.IsInputRedirected;
        ClosedPipe.Watch();
        if (person && greet)
            Ink.Print(Banner(session.Setup));

        using ISubmissionSource source = Terminal.CanEdit ? new LineEditor(session) : PlainInput(session, person);
        int worst = ExitCodes.Done;
        int? requested = null;
        while (requested is null && !session.QuitRequested && source.Next() is { } input)
        {
            Outcome outcome = session.Submit(input);
            if (person)
                session.Console.FinishLine();
            if (outcome.Ending == Ending.Interrupted)
                source.Interrupt();
            if (outcome.Ending == Ending.Exit)
                requested = outcome.RequestedCode;
            worst = Math.Max(worst, ExitCodes.Of(outcome));
        }

        // A text editor may have overwritten the recording since the last step.
        session.Journal.Flush();
        if (requested is { } code && (code != ExitCodes.Done || !session.Journal.IsBehind))
            return code;
        if (session.Journal.IsBehind || (!person && Supervisor.BackgroundFailed))
            return Math.Max(person ? 0 : worst, ExitCodes.Failed);
        return person || worst == ExitCodes.Done ? Environment.ExitCode : worst;
    }

    private static LineJoiner PlainInput(Session session, bool person)
    {
        var lines = new PipedLines(Console.OpenStandardInput());
        session.Console.Input.Source = lines;
        return new LineJoiner(lines, person ? marker => session.Console.WriteAside(marker) : null);
    }

    private static string[] Banner(MachineSetup setup)
    {
        VmSimOptions options = setup.Options;
        string swapping = options.Swaps
            ? $", {Spell.Count(options.FrameCount, "frame")} ({options.PolicyOrDefault})"
            : "";
        string tlb = options.Tlb > 0 ? $", a TLB of {options.Tlb}" : "",
            shape = options.IsLab ? "" : $"{options.Machine ?? options.Validate().Geometry.Split} ",
            example = options.Validate().Has(0x1234) ? "0x1234" : "0",
            mmu = setup.MmuPath is null ? "" : ", your MMU";
        return
        [
            $"{Ink.Strong("vmsim")}: C# on a simulated {shape}machine "
                + $"with {options.RealMemory} of real memory{swapping}{tlb}{mmu}.",
            $"Try {Ink.Lower($"sim.Explain({example})")}, or {Ink.Lower(":help")}. Ctrl+D leaves.",
        ];
    }
}
