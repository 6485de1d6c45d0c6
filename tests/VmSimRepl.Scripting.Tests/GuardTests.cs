namespace VmSimRepl.Scripting.Tests;

public sealed class GuardTests : EvaluatorFixture
{
    [Theory]
    [InlineData("for (;;) { }")]
    [InlineData("again: goto again;")]
    [InlineData("for (;;) sim.Write(0, sim.Read<long>(0) + 1);")]
    [InlineData("var other = new VmSim(); for (;;) other.Write(0, sim.Stats.Reads);")]
    [InlineData("for (;;) { try { sim.Write(-kept, 1); } catch { } }")]
    [InlineData("do { continue; } while (true);")]
    [InlineData("while (true) { try { while (true) { } } catch { } }")]
    [InlineData("try { for (;;) { } } catch (Exception) when (true) { kept = 0; } finally { for (;;) { } }")]
    [InlineData("try { Thread.Sleep(-1); } catch (ThreadInterruptedException) { } kept = 0;")]
    [InlineData("new ManualResetEventSlim().Wait();")]
    [InlineData("await Task.Delay(-1);")]
    [InlineData("await Task.Yield(); for (;;) { }")]
    [InlineData("Parallel.For(0, 4, _ => { for (;;) { } });")]
    [InlineData("Enumerable.InfiniteSequence(0L, 1).Where(n => n < 0).First()")]
    [InlineData("Enumerable.InfiniteSequence(0L, 1).Sum(Math.Sign)")]
    [InlineData("Enumerable.InfiniteSequence(0L, 1).Max()")]
    [InlineData("IEnumerable<int> None() { for (;;) { } } None()")]
    [InlineData("class Slow { public int P { get { for (;;) { } } } } new Slow()")]
    public void Ctrl_C_stops_anything_and_keeps_the_variables(string code)
    {
        Value("var kept = 7;");
        Assert.Equal((Ending.Interrupted, "", "error: Stopped by Ctrl+C."), Interrupted(code));
        Assert.Equal("42", Value("for (int i = 0; i < 5; i++) kept += 7; kept"));
    }

    [Fact]
    public void A_library_call_that_cannot_be_stopped_is_left_behind_and_dies_when_it_returns()
    {
        // A compiled expression tree has no guards, and this one spins until the queue has something in it.
        Value(
            """
            using static System.Linq.Expressions.Expression;
            var kept = 7;
            var queue = new System.Collections.Concurrent.ConcurrentQueue<int>();
            var end = Label();
            var busy = Lambda<Action>(Loop(IfThen(Not(Property(Constant(queue), "IsEmpty")), Break(end)), end)).Compile();
            """
        );
        Assert.Contains(
            "left to finish in the background",
            Interrupted("busy(); for (int i = 0; i < 2; i++) kept = 0;").Errors
        );
        Assert.Equal("7", Value("queue.Enqueue(1); Thread.Sleep(200); kept"));
    }

    [Fact]
    public void Stopped_code_does_not_wake_up_later()
    {
        Value("var gate = new TaskCompletionSource(); var woke = false;");
        Interrupted("await gate.Task; woke = true;");
        Assert.Equal("false", Value("gate.SetResult(); Thread.Sleep(100); woke"));
    }

    [Fact]
    public void A_stop_leaves_every_write_whole()
    {
        Value("sim.Reset(new() { Frames = 2 }); var bytes = new byte[100_000];");
        Interrupted("for (byte round = 1; ; round++) { Array.Fill(bytes, round); sim.Write(5, bytes); }");
        Assert.Equal("1", Value("sim.Read(5, bytes.Length).Distinct().Count()"));
    }

    [Fact]
    public void A_timeout_stops_code_and_runs_its_finally_blocks()
    {
        Evaluator = new(TimeSpan.FromSeconds(0.5));
        Assert.Equal(
            (Ending.TimedOut, "tidied", "error: Stopped: still running after 0.5 s, the time limit."),
            Submit("try { for (;;) { } } finally { Console.Write(\"tidied\"); }")
        );
    }

    [Theory]
    [InlineData("int F(int n) => F(n + 1) + 1; F(0)")]
    [InlineData("int F(int n) => F(n); F(0)")]
    [InlineData("Func<int> f = null; f = () => f() + 1; f()")]
    [InlineData("int P => P + 1; P")]
    [InlineData("class A { public A Next = new A(); } new A();")]
    [InlineData("class A { public static A operator +(A a, A b) => a + b; } new A() + new A()")]
    [InlineData("class A { public override string ToString() => $\"{this}\"; } new A()")]
    [InlineData("IEnumerable<int> F() { foreach (int n in F()) yield return n; } F().ToList()")]
    [InlineData("async Task F() { await F(); } await F();")]
    [InlineData("int F() { try { return F(); } catch (Exception e) { throw new Exception(\"again\", e); } } F()")]
    [InlineData("void G() => Console.Write(\"\"); void F() { try { F(); } finally { G(); } } F()")]
    [InlineData("int F() => F() + 1; Task.Run(F).Result")]
    [InlineData("uint T(uint a) { sim.ReadReal(0); return T(a) + 1; } new VmSim { Mmu = T }.Read(0)")]
    public void Runaway_recursion_is_a_short_error(string code)
    {
        var (ending, output, errors) = Submit(code);
        Assert.Equal((Ending.Recursion, ""), (ending, output));
        Assert.Contains("The stack is full", errors);
        Assert.InRange(errors.Split('\n').Length, 1, 8);
        Assert.Equal("100000", Value("int Depth(int n) => n == 0 ? 0 : 1 + Depth(n - 1); Depth(100_000)"));
    }

    [Fact]
    public void Exit_ends_the_submission_and_not_the_host()
    {
        Outcome? outcome = null;
        Printed printed = Printed.By(() =>
            outcome = Evaluator.Submit(
                "try { Environment.Exit(3); } catch { Console.Write(1); } finally { Console.Write(2); }"
            )
        );
        Assert.Equal((Ending.Exit, 3, ""), (outcome?.Ending, outcome?.RequestedCode, printed.Output));
    }

    [Theory]
    [InlineData("var t = new Thread(() => throw new Exception(\"boom\")); t.Start(); t.Join();")]
    [InlineData("async void F() { await Task.Yield(); throw new Exception(\"boom\"); } F(); Thread.Sleep(1000);")]
    public void An_exception_on_another_thread_is_printed(string code) =>
        Assert.StartsWith("error on another thread: Exception: boom", Submit(code).Errors);

    [Theory]
    [InlineData("System.Linq.Expressions.Expression<Func<int, int>> e = n => n + 1; e.ToString()", "\"n => (n + 1)\"")]
    [InlineData(
        "string F<T>() where T : Exception { try { throw new IOException(\"io\"); } catch (T e) { return e.Message; } catch { return \"other\"; } } F<IOException>() + F<FormatException>()",
        "\"ioother\""
    )]
    [InlineData(
        "int n = 0; try { try { throw new Exception(); } catch (Exception) when (n++ > 0) { n = 100; } } catch (Exception) when (n == 1) { n += 10; } n",
        "11"
    )]
    [InlineData("int n = 0; try { n++; } finally { try { do { n *= 2; } while (n < 9); } finally { n++; } } n", "17")]
    [InlineData(
        "int n = 0; for (int i = 0; i < 3; i++) { try { switch (i) { case 0: continue; case 1: throw new Exception(); } } catch { n += 10; continue; } finally { n++; } } n",
        "13"
    )]
    [InlineData(
        "IEnumerable<int> F() { try { yield return 1; yield return 2; } finally { Console.Write(\"f\"); } } F().First()",
        "f1"
    )]
    [InlineData(
        "async Task<int> F() { try { await Task.Yield(); throw new Exception(); } catch { await Task.Yield(); return 4; } } await F()",
        "4"
    )]
    [InlineData(
        "unsafe int F() { int* p = stackalloc int[] { 1, 2 }; delegate*<int, int> abs = &Math.Abs; return abs(-p[1]); } F()",
        "2"
    )]
    public void Guards_change_no_result(string code, string expected) => Assert.Equal(expected, Value(code));

    // Ctrl+C comes only once the code is surely running, however slow the compiler is.
    private (Ending Ending, string Output, string Errors) Interrupted(string code)
    {
        using var running = new SemaphoreSlim(0);
        AppContext.SetData("running", running);
        new Thread(() =>
        {
            if (!running.Wait(TimeSpan.FromMinutes(1)))
                return;
            Thread.Sleep(100);
            Interrupts.Request();
        })
        {
            IsBackground = true,
        }.Start();

        var (ending, output, errors) = Submit("((SemaphoreSlim)AppContext.GetData(\"running\")).Release();\n" + code);
        return (ending, output, errors.Split('\n')[^1]);
    }
}
