using System.IO.Compression;

namespace VmSimRepl.Grading;

/// <summary>Unpacks zip files, within limits that hold for all of them together.</summary>
internal sealed class Unzipper
{
    private const int MostEntries = 100_000;
    private const long MostBytes = 1L << 30;

    private long _entries,
        _bytes;

    /// <param name="folder">Where to unpack. Nothing is written outside it, and a link becomes a plain file.</param>
    /// <param name="warn">Told of each entry that is left out.</param>
    public void Unpack(Entry zip, string folder, Action<string> warn)
    {
        try
        {
            using var archive = new ZipArchive(UserFiles.OpenRead(zip.Path, "zip file"));

            // The declared sizes are safe to use, because .NET never unpacks more than an entry declares.
            long bytes = archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, MostBytes + 1));
            if (_entries + archive.Entries.Count > MostEntries || _bytes + bytes > MostBytes)
                throw new InputException(
                    $"{zip.Shown} would unpack to more than {Spell.Grouped(MostEntries)} files or "
                        + $"{Spell.Size(MostBytes)}, the limit for all zip files together."
                );
            (_entries, _bytes) = (_entries + archive.Entries.Count, _bytes + bytes);
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                if (Unpack(entry, folder) is { } trouble)
                    warn($"{zip.Shown}: left out {PlainText.Of(entry.FullName)}, {trouble}.");
            }
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{zip.Shown} is damaged, or is not a zip file.");
        }
    }

    private static string? Unpack(ZipArchiveEntry entry, string folder)
    {
        string name = entry.FullName.Replace('\\', '/');
        try
        {
            string path = Path.GetFullPath(name, folder);
            if (
                !(path + Path.DirectorySeparatorChar).StartsWith(
                    folder + Path.DirectorySeparatorChar,
                    StringComparison.Ordinal
                )
            )
                return "which would lie outside its folder";
            Directory.CreateDirectory(name.EndsWith('/') ? path : UserFiles.FolderOf(path));
            if (name.EndsWith('/'))
                return null;
            if (entry.IsEncrypted)
                return "which needs a password";
            using Stream content = entry.Open(),
                file = File.Create(path);
            content.CopyTo(file);
            return null;
        }
        catch (Exception e) when (e is InvalidDataException || UserFiles.IsFileError(e))
        {
            return "which could not be unpacked";
        }
    }
}
