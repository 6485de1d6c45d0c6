namespace VmSimRepl.Cli.Tests;

public sealed class PipeTests : Shell
{
    [Fact]
    public void Lines_are_gathered_into_submissions_as_people_write_them() =>
        Assert.Equal(
            new(0, "small\ncaught\n3\n\"data\"\n\":quit\\n\"\n6", ""),
            Piped(
                """
                // a comment
                var x = 5
                if (x > 9)
                    Console.WriteLine("big");

                // otherwise
                else
                {
                    Console.WriteLine("small");
                }
                try
                {
                    throw new Exception();
                }
                catch
                {
                    Console.WriteLine("caught");
                }
                int Sum(int n)
                {
                    return Enumerable.Range(0, n).Sum();
                }
                new[] { 1, 2, 3 }
                    .Select(Sum)
                    .Max()
                Console.ReadLine()
                data
                @"
                :quit
                "[1..]
                x + 1
                :quit
                never
                """
            )
        );

    [Theory]
    [InlineData("", 0, "")]
    [InlineData("for (;;) {", 1, "")]
    [InlineData("nothing\n6 * 7", 1, "42")]
    [InlineData("sim.Read(0\n:trace off\n6 * 7", 1, "42")]
    [InlineData("Environment.Exit(3)\n6 * 7", 3, "")]
    [InlineData("vmsim run s.csx\n6 * 7", 1, "42")]
    [InlineData("for i in range(3):\n6 * 7", 1, "42")]
    [InlineData("var s = \"open\n6 * 7", 1, "42")]
    public void A_pipe_goes_on_after_an_error_and_reports_it_in_its_exit_code(string input, int exitCode, string output)
    {
        Result result = Piped(input);
        Assert.Equal((exitCode, output), (result.ExitCode, result.Output));
    }

    [Theory]
    [InlineData("utf16")]
    [InlineData("cp1252")]
    public void Piped_text_may_be_saved_any_way(string saving) =>
        Assert.Equal(new(0, "\"größe\"", ""), Piped(Surroundings.Saved("var s = \"größe\"\ns\n", saving)));
}
