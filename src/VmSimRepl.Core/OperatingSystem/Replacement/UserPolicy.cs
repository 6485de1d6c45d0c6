namespace VmSimRepl.Core;

/// <summary>
/// Wraps a user's policy to record when it is running, so that the pager can refuse it simulated memory.
/// </summary>
internal sealed class UserPolicy(IReplacementPolicy policy) : IReplacementPolicy
{
    private bool _isRunning;

    public static IReplacementPolicy WrappedIfUsers(VmSimOptions options)
    {
        IReplacementPolicy policy = options.PolicyOrDefault.Create(options.Seed);
        return options.PolicyOrDefault.IsBuiltIn ? policy : new UserPolicy(policy);
    }

    public void RefuseIfRunning(string name)
    {
        if (_isRunning)
            throw new VmSimException(
                $"The policy {name} used simulated memory, which needs the policy. Let it look at its FrameTable instead."
            );
    }

    public void OnLoad(FrameTable frames, int frame)
    {
        using (new Call(this))
            policy.OnLoad(frames, frame);
    }

    public void OnHit(FrameTable frames, int frame)
    {
        using (new Call(this))
            policy.OnHit(frames, frame);
    }

    public int ChooseVictim(FrameTable frames)
    {
        using (new Call(this))
            return policy.ChooseVictim(frames);
    }

    private readonly struct Call : IDisposable
    {
        private readonly UserPolicy _caller;

        public Call(UserPolicy caller) => (_caller = caller)._isRunning = true;

        public void Dispose() => _caller._isRunning = false;
    }
}
