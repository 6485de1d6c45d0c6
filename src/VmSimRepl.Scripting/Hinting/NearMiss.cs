namespace VmSimRepl.Scripting;

/// <summary>Finds the name that a mistyped one stands for, such as Read for Raed, read or vmsim_read.</summary>
internal static class NearMiss
{
    /// <summary>
    /// A name without what C and C# spell differently: capitals, underscores and the library's prefix.
    /// </summary>
    public static string Bare(string name) => name.ToLowerInvariant().Replace("vmsim_", "").Replace("_", "");

    /// <returns>The nearest choice, or null. A name may have one slip from 4 letters on, and two from 8.</returns>
    public static T? Among<T>(IEnumerable<T> choices, Func<T, string> nameOf, string typed)
        where T : class
    {
        string bare = Bare(typed);
        int allowed = Math.Min(bare.Length / 4, 2);
        return (
            from choice in choices
            let name = Bare(nameOf(choice))
            let slips = Enumerable.Range(0, allowed + 1).FirstOrDefault(most => AreWithin(name, bare, most), -1)
            where slips >= 0
            orderby slips
            select choice
        ).FirstOrDefault();
    }

    /// <summary>A slip is a letter too many or too few, a wrong letter, or two letters swapped.</summary>
    public static bool AreWithin(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int slips)
    {
        int same = a.CommonPrefixLength(b);
        a = a[same..];
        b = b[same..];
        if (a.IsEmpty || b.IsEmpty || slips == 0)
            return a.Length + b.Length <= slips;
        bool swapped = a.Length > 1 && b.Length > 1 && (a[0], a[1]) == (b[1], b[0]);
        return AreWithin(a[1..], b, slips - 1)
            || AreWithin(a, b[1..], slips - 1)
            || AreWithin(a[1..], b[1..], slips - 1)
            || (swapped && AreWithin(a[2..], b[2..], slips - 1));
    }
}
