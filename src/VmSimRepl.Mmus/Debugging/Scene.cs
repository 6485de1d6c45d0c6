namespace VmSimRepl.Mmus;

/// <summary>What a debugged MMU is given to do.</summary>
/// <param name="Options">The machine.</param>
/// <param name="Play">Does it, once the MMU is installed. It says from when on a debugger is to stop.</param>
internal sealed record Scene(VmSimOptions Options, Func<MmuFile, Action<bool>, Outcome> Play)
{
    public static Scene OfAddress(VmSimOptions options, uint address) =>
        Throughout(options, () =>
            new Evaluator().Guarded(() => Ink.Print($"{Spell.Hex(address)} -> {Spell.Hex(sim.Translate(address))}"))
        );

    public static Scene Throughout(VmSimOptions options, Func<Outcome> play) =>
        new(options, (_, pause) =>
        {
            pause(true);
            return play();
        });

    /// <summary>Runs a check again, up to and through the translation that it failed.</summary>
    public static Scene OfFailure(string checkId, Attempt failed, bool swapping)
    {
        Check check = Check.All.Single(each => each.Id == checkId);
        return new(check.Machine(swapping), (mmu, pause) =>
        {
            Check.Prepare();
            if (sim.Mmu is not { } user)
                return new Outcome(Ending.Exception);
            using var examiner = new Examiner(user, mmu, timed: false)
            {
                Starting = number => pause(number == failed.Number),
            };
            return check.Run(examiner);
        });
    }
}
