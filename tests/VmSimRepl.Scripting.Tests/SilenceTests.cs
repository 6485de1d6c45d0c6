namespace VmSimRepl.Scripting.Tests;

/// <summary>Code that would silently do nothing, or the wrong thing, if vmsim did not step in or warn.</summary>
public sealed class SilenceTests : EvaluatorFixture
{
    [Theory]
    [InlineData("var t = new Lazy<int>(() => { for (;;) { } }); t.Value", "t.Value")]
    [InlineData("var t = Task.Run(() => { for (;;) { } }); t.Wait();", "await t;")]
    [InlineData("async Task F() { await Task.Yield(); for (;;) { } } var t = F(); await t;", "await t;")]
    [InlineData("async Task F() { await Task.Delay(1500); } var t = F(); await t;", "t.Wait();")]
    [InlineData("int R(int n) => R(n + 1) + 1; var t = Task.Run(() => R(0)); t.Wait();", "await t;")]
    public void Touching_what_was_stopped_is_an_error(string stopped, string touching)
    {
        Evaluator = new Evaluator(TimeSpan.FromSeconds(1));
        Assert.True(Submit(stopped).Ending is Ending.TimedOut or Ending.Recursion);

        // The second try is for a computer so busy that the task is still waiting for its turn.
        var (ending, _, errors) = Submit(touching) is (not Ending.TimedOut, _, _) first ? first : Submit(touching);
        Assert.Equal(Ending.Exception, ending);
        Assert.Contains("That happened earlier", errors);
    }

    [Theory]
    [InlineData("class P { static void Main(string[] args) => Console.Write(args[0]); }", "a", 0)]
    [InlineData("class P { static async Task<int> Main() { await Task.Yield(); return 3; } }", "", 3)]
    [InlineData("class P { public static void main(String[] args) { Console.Write(1); } }", "1", 0)]
    [InlineData("class P { class Q { void Main() => Console.Write(2); } }", "2", 0)]
    [InlineData("int n = 4; int main() { Console.Write(n); return n; }", "4", 4)]
    [InlineData("int main(int argc, string[] argv) { Console.Write(argv[0] + argv[1]); return argc; }", "t.csxa", 2)]
    [InlineData("void Main() => Console.Write(5); Main();", "5", 0)]
    [InlineData("int Main() { Console.Write(6); return 1; } var once = Main();", "6", 0)]
    public void A_script_that_only_declares_Main_runs_it_once_also_from_the_cache(string code, string printed, int exit)
    {
        ScriptGlobals.Args = ["a"];
        SourceFile script = new SourceReader().Read(Folder.Write("t.csx", code));
        for (int run = 0; run < 2; run++)
        {
            Outcome outcome = Outcome.Done;
            Assert.Equal(new Printed(printed, ""), Printed.By(() => outcome = new Evaluator().RunAlone(script)));
            Assert.Equal(exit == 0 ? Outcome.Done : new Outcome(Ending.Exit, exit), outcome);
        }
    }

    [Theory]
    [InlineData("void Main(double d) { }", "cannot be called")]
    [InlineData("async void Main() { await Task.Yield(); }", "cannot be called")]
    [InlineData("class A { static void Main() { } } class B { static void Main() { } }", "more than one")]
    [InlineData("void Main()\n{\n    throw new Exception();\n}", "t.csx(3,5) in Main")]
    public void A_Main_that_cannot_run_is_an_error(string code, string error)
    {
        var (ending, _, errors) = Run(() => Evaluator.RunAlone(new SourceReader().Read(Folder.Write("t.csx", code))));
        Assert.NotEqual(Ending.Done, ending);
        Assert.Contains(error, errors);
    }

    [Theory]
    [InlineData("using System.Diagnostics;\nDebug.Assert(1 == 2);", "1 == 2")]
    [InlineData("#define DEBUG\nSystem.Diagnostics.Debug.Assert(false, $\"n={1}\");", "n=1")]
    [InlineData("using static System.Diagnostics.Debug;\nAssert(false, \"a\", \"{0}\", 7);", "a 7")]
    [InlineData("using System.Diagnostics;\nTrace\n  .Fail(\"no\", \"never\");", "no never")]
    [InlineData("using System.Diagnostics.Contracts;\nContract.Requires<Exception>(false);", "false")]
    public void A_false_assertion_is_an_error_with_its_line(string code, string message)
    {
        var (ending, _, errors) = Submit($"#load \"{Folder.Write("lib.csx", code)}\"");
        Assert.Equal(Ending.Exception, ending);
        Assert.StartsWith($"error: Assertion failed: {message}\n  at lib.csx(2,1)", errors);
        Assert.StartsWith($"error: Assertion failed: {message}\n  at input(2,1)", Submit(code).Errors);
    }

    [Fact]
    public void Assertions_switch_nothing_else_on() =>
        Assert.Equal(
            "1",
            Value(
                """
                using System.Diagnostics;
                class Own { public static void Assert(bool b) { } }
                int n = 0;
                Debug.Assert(++n == 1);
                Debug.WriteLine(n += 10);
                Own.Assert(false);
                #if DEBUG
                n += 100;
                #endif
                n
                """
            )
        );

    [Theory]
    [InlineData(
        "Console.Write(Size);\nint Size = 4096;",
        "input(1,15): warning VM0002: This uses 'Size' before line 2"
    )]
    [InlineData("int F() => G();\nint G() => size;\nF();\nint size = 1;", "input(3,1): warning VM0002")]
    [InlineData("int a = a + 1;", "leave out the type")]
    [InlineData("if (Args.Length < 9) { return 1; }", "Environment.Exit(1)")]
    [InlineData("int main() => 0;\nreturn main();", "Environment.Exit(main())")]
    [InlineData("void F(int n) => Console.WriteLine(\"%d\", n);", "prints none of its arguments")]
    [InlineData("class P { static void Main() { } }", "Nothing calls Main")]
    public void A_trap_of_the_dialect_gets_a_warning(string code, string warning)
    {
        var (ending, _, errors) = Submit(code);
        Assert.Equal(Ending.Done, ending);
        Assert.Contains(warning, errors);
    }

    [Theory]
    [InlineData("Console.Write(A + B + nameof(c)); const int A = 1; static int B = 2; int c = 3;")]
    [InlineData("int F() => n; Func<int> f = F, g = () => n; int n = 1; F()")]
    [InlineData("for (int i = 0; i < 1; i++) { } int i = 1, j = i;")]
    [InlineData("int F() { return 1; } Func<int> f = () => { return 1; }; return F() + 4096;")]
    public void Sound_code_gets_no_warning(string code) => Assert.Equal("", Submit(code).Errors);

    [Theory]
    [InlineData("1", "Done")]
    [InlineData("R(0)", "Recursion")]
    public void A_thread_with_a_small_stack_is_full_only_when_it_is(string work, string ending)
    {
        Value("int R(int n) => R(n) + 1;");
        Assert.Equal(
            ending,
            $"{Submit($"var t = new Thread(() => _ = {work}, 128 << 10); t.Start(); t.Join();").Ending}"
        );
    }
}
