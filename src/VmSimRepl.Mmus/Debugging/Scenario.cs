namespace VmSimRepl.Mmus;

/// <summary>The work that an MMU is given under a debugger: an address, a program, or a check that failed.</summary>
/// <param name="Play">Does the work. Its argument is a function that turns the debugger's pausing on or off.</param>
internal sealed record Scenario(VmSimOptions Options, Func<Action<bool>, Outcome> Play)
{
    public static Scenario OfAddress(VmSimOptions options, uint address) =>
        Throughout(options, () =>
            new Evaluator().Guarded(() => Ink.Print($"{Spell.Hex(address)} -> {Spell.Hex(sim.Translate(address))}"))
        );

    public static Scenario Throughout(VmSimOptions options, Func<Outcome> play) =>
        new(options, pause =>
        {
            pause(true);
            return play();
        });

    /// <summary>Runs a check again, pausing only in the translation that failed.</summary>
    public static Scenario OfFailure(CheckResult failure, Attempt failed, bool swapping)
    {
        Check check = Check.WithId(failure.Id);
        return new(check.Machine(swapping), pause =>
        {
            Check.Prepare();
            if (sim.Mmu is not { } user)
                return new Outcome(Ending.Exception);
            using var examiner = new Examiner(user, mmu: null)
            {
                Starting = number => pause(number == failed.Number),
            };
            return check.Rounds[failure.Round](examiner);
        });
    }
}
