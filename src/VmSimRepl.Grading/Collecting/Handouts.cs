using System.Security.Cryptography;

namespace VmSimRepl.Grading;

/// <summary>Recognises an untouched file from <c>vmsim init</c>, whichever release of vmsim the student has.</summary>
internal static class Handouts
{
    private static readonly HashSet<string> Known =
    [
        .. Bundled.Resource(typeof(Handouts), "handouts.txt").Split('\n').Select(line => line.Split(' ')[0]),
    ];

    public static bool Include(string text) => Known.Contains(HashOf(text));

    public static string HashOf(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Answers.Squeezed(text))))[..16];
}
