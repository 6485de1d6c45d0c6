namespace VmSimRepl.Cli.Tests;

public sealed class PasteTests
{
    [Theory]
    [InlineData("var a = 1\n\nvar a = 2;\n:vars\na", "var a = 1|var a = 2;|:vars|a")]
    [InlineData("if (a) {\n}\nelse { }\nxs\n  .Sum()", "if (a) {\n}\nelse { }|xs\n  .Sum()")]
    [InlineData("$ vmsim\nsim> var a = 8\nsim> a\n0x08 (8)\nsim> :vars\nname  type\nsim>", "var a = 8|a|:vars")]
    [InlineData(
        "sim> for (;;) {\n       F();\n     }\n1\nsim> 2 +\n...> 3\n5",
        "for (;;) {\n       F();\n     }|2 +\n3"
    )]
    [InlineData("var s = @\"\nsim> 1\n\";\ns", "var s = @\"\nsim> 1\n\";|s")]
    [InlineData("1\nF();\nvoid F() => G();\nvoid G() { }\nG()", "1|F();\nvoid F() => G();\nvoid G() { }|G()")]
    public void A_paste_is_split_as_if_typed(string pasted, string submissions) =>
        Assert.Equal(submissions.Split('|'), Paste.Split(pasted));
}
