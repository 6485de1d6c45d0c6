namespace VmSimRepl.Core;

/// <summary>A user's own policy on a machine, which must know when it is running.</summary>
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
