namespace VmSimRepl.Scripting.Tests;

/// <summary>A fresh machine, evaluator and folder for each test.</summary>
public abstract class EvaluatorFixture : IDisposable
{
    private protected EvaluatorFixture() => ScriptGlobals.sim.Reset(new VmSimOptions());

    private protected Evaluator Evaluator { get; set; } = new(TimeSpan.FromSeconds(60), bareFileNames: true);

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected (Ending Ending, string Output, string Errors) Submit(string code) =>
        Run(() => Evaluator.Submit(code));

    private protected static (Ending Ending, string Output, string Errors) Run(Func<Outcome> work)
    {
        Outcome outcome = Outcome.Done;
        Printed printed = Printed.By(() => outcome = work());
        return (outcome.Ending, printed.Output, printed.Errors);
    }

    private protected string Value(string code)
    {
        var (ending, output, errors) = Submit(code);
        Assert.True(ending == Ending.Done, errors);
        return output;
    }
}
