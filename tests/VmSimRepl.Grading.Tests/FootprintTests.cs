using VmSimRepl.Scripting;

namespace VmSimRepl.Grading.Tests;

public sealed class FootprintTests
{
    [Theory]
    [InlineData(
        "record R(int N); var xs = new List<R> { new(1) }; Console.WriteLine($\"{xs.Sum(r => r.N)}\"); sim.Read(0)",
        true
    )]
    [InlineData("new Thread(() => { }).Start();", false)]
    [InlineData("async void F() => await Task.Delay(1);", false)]
    [InlineData("Console.SetOut(null);", false)]
    [InlineData("Environment.CurrentDirectory = \"/\";", false)]
    [InlineData("class A { ~A() { } }", false)]
    [InlineData("unsafe { *(int*)8 = 1; }", false)]
    [InlineData("typeof(VmSim).GetFields()", false)]
    public void Code_is_clean_only_if_it_can_leave_nothing_behind(string code, bool clean)
    {
        byte[]? image = new Compiler(new())
            .Compile(SourceFile.Typed(code, 1), false, TestContext.Current.CancellationToken)
            .Image;
        Assert.NotNull(image);
        Assert.Equal(clean, Footprint.LeavesNothing(image));
    }
}
