namespace VmSimRepl.Testing;

/// <summary>Values with right and wrong answers, on which the grader and the page must agree.</summary>
public static class SampleAnswers
{
    private static readonly (string Value, string Right, string Wrong)[] Samples =
    [
        (
            "0x00400234 (4194868)",
            "4194868|0X400234|0x0040 0234|0x40_0234|4,194,868|4 194 868|0x00400234 (4194868)|0b10000000000001000110100",
            "400234|41,94,868|0x00400234 (1)|0x1 (4194868)|4194868 4194868|-4194868|0x| |4194868 or 5"
        ),
        ("255", "0xFF|+255|255.0|2.55e2|0x000000ff (255)", "-1|ff|255.5|2,55"),
        ("-4096", "-0x1000|\u22124096", "4096"),
        ("18446744073709551615", "0xffffffffffffffff", "18446744073709551614"),
        ("0.30000000000000004", "0.3|.30", "0.31|0,3"),
        ("true", "yes|True|y", "no|1|false"),
        ("false", "NO|false", "yes|0"),
        ("[3, 0, 1]", "3 0 1|3,0,1|[3, 0, 1]|(0x3; 0; 0b1)|3\n0\n1", "301|3 1 0|3 0|3 0 1 1"),
        ("[\n  0x00000400,\n  0x00000008\n]", "1,024, 8|1024,8|0x400 (1024), 8", "1,0,24|1024"),
        ("(4, \"a, b\")", "(4, \"a, b\")", "4"),
        ("[]", "none|[]|[ ]", "0"),
        ("\"Page Fault\"", "page fault|'PAGEFAULT'|\u201cpage fault\u201d|\"page  fault\"", "fault"),
        ("\"0011\"", "0011|00 11", "11|3"),
        ("\"0x1f\"", "31|0x1F", "1f"),
        ("null", "NULL", "0"),
    ];

    public static IEnumerable<(string Value, string Answer, bool Right)> Each =>
        from sample in Samples
        from right in new[] { true, false }
        from answer in (right ? sample.Right : sample.Wrong).Split('|')
        select (sample.Value, answer, right);

    public static TheoryData<string, string, bool> All => [.. Each];
}
