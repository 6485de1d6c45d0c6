using System.Runtime.CompilerServices;

namespace VmSimRepl.Views.Tests;

/// <summary>
/// Compares a view with its file in Snapshots. Lab files keep this text, so a change here breaks stored labs.
/// </summary>
internal static class Snapshot
{
    public static void Verify(Action print, [CallerMemberName] string name = "")
    {
        string path = Path.Combine(Surroundings.Repository, "tests", "VmSimRepl.Views.Tests", "Snapshots", name);
        string plain = Printed.By(print).Output,
            expected = File.Exists(path + ".txt") ? Printed.Tidy(File.ReadAllText(path + ".txt")) : "";
        if (plain != expected)
            File.WriteAllText(path + ".received.txt", plain + "\n");
        Assert.Equal(expected, plain);
        Assert.All(plain.Split('\n'), line => Assert.InRange(line.Length, 0, 80));
    }
}
