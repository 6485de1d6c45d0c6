namespace VmSimRepl.Core;

/// <summary>
/// Wraps a user's policy to record when it is running, so that the pager can refuse it simulated memory.
/// </summary>
internal sealed class UserPolicy(IReplacementPolicy policy) : IReplacementPolicy
{
    public bool IsRunning { get; private set; }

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

        public Call(UserPolicy caller) => (_caller = caller).IsRunning = true;

        public void Dispose() => _caller.IsRunning = false;
    }
}
