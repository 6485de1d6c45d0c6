namespace VmSimRepl.Scripting;

/// <summary>FNV-1a. It is enough to detect damage, and loading a cryptographic hash would slow every rerun.</summary>
internal static class Checksum
{
    // Students' variants are seeded with this, so it must never change.
    public static ulong Of(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0xcbf29ce484222325;
        foreach (byte b in bytes)
            hash = (hash ^ b) * 0x100000001b3;
        return hash;
    }

    public static byte[] Prepend(byte[] content) => [.. BitConverter.GetBytes(Of(content)), .. content];

    /// <returns>Null if the checksum is wrong.</returns>
    public static byte[]? Strip(byte[] bytes) =>
        bytes.Length >= sizeof(ulong) && BitConverter.ToUInt64(bytes) == Of(bytes.AsSpan(sizeof(ulong)))
            ? bytes.AsSpan(sizeof(ulong)).ToArray()
            : null;
}
