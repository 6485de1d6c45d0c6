using CsCheck;

namespace VmSimRepl.Testing;

internal static class Seeded
{
    /// <summary>
    /// Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case.
    /// </summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> property)
    {
        for (uint i = 1; i <= count; i++)
            cases.Sample(property, seed: new PCG(i, i * 0x9e3779b97f4a7c15).ToString(), iter: 1, threads: 1);
    }
}
