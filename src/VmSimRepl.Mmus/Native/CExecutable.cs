using System.Globalization;

namespace VmSimRepl.Mmus;

/// <summary>A built program, with the way back from its code to the student's lines.</summary>
/// <param name="path">Its file.</param>
/// <param name="copies">The folder of the copies that it was compiled from.</param>
/// <param name="sources">The student's files, the MMU's first if it has one.</param>
internal sealed class CExecutable(string path, string copies, List<SourceFile> sources)
{
    private readonly Dictionary<string, SourceLine?> _located = [];

    public string Path => path;

    public string Folder { get; } = UserFiles.FolderOf(path);

    public string Copies => copies;

    public Mailbox Mailbox => field ??= new Mailbox(System.IO.Path.Join(Folder, "mailbox"));

    public SourceLine? LineOfMmu(int number) => SourceLine.Of(sources[0], number);

    /// <summary>
    /// The first of these addresses in its file that is in the student's code, where addr2line can tell.
    /// </summary>
    public SourceLine? Locate(IEnumerable<ulong> code)
    {
        string[] addresses = [.. code.Where(address => address != 0).Select(address => $"0x{address:x}")];
        string key = string.Concat(addresses);
        if (_located.TryGetValue(key, out SourceLine? line))
            return line;
        if (addresses.Length == 0 || Tools.Find("addr2line") is not { } tool)
            return null;
        string[] places = Tools.Run(tool, ["-e", path, .. addresses], Folder).Printed.Split('\n');
        return _located[key] = places.Select(Parse).FirstOrDefault(found => found is not null);
    }

    // It prints "/folder/mmu.c:12", perhaps with " (discriminator 1)" after that.
    private SourceLine? Parse(string place)
    {
        int colon = place.LastIndexOf(':');
        if (colon <= 0 || !int.TryParse(place[(colon + 1)..].Split(' ')[0], CultureInfo.InvariantCulture, out int line))
            return null;
        string copy = System.IO.Path.GetFullPath(place[..colon]);
        return sources.Where(file => copy.EndsWith(file.Path, StringComparison.Ordinal)).MaxBy(file => file.Path.Length)
            is { } source
            ? SourceLine.Of(source, line)
            : null;
    }
}
