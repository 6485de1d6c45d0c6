using System.IO.Compression;
using System.IO.Hashing;

namespace VmSimRepl.Grading;

/// <summary>Unpacks zip files, within limits that hold for all of them together.</summary>
internal sealed class Unzipper
{
    private const int MostEntries = 100_000;
    private const long MostBytes = 1L << 30;

    private long _entries,
        _bytes;

    /// <summary>
    /// What is wrong with each entry that could not be unpacked, by its shown path. Such an entry becomes an empty
    /// file, so that its student still gets a row.
    /// </summary>
    public Dictionary<string, string> Damaged { get; } = [];

    /// <param name="folder">Where to unpack. Nothing is written outside it, and a link becomes a plain file.</param>
    /// <param name="warn">Told of each entry that is left out.</param>
    public void Unpack(Entry zip, string folder, Action<string> warn)
    {
        try
        {
            using var archive = Open(zip.Path);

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
                if (Unpack(entry, folder, zip.Shown) is { } trouble)
                    warn($"{zip.Shown}: left out {PlainText.Of(entry.FullName)}, {trouble}.");
            }
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{zip.Shown} is damaged, or is not a zip file.");
        }
    }

    // Names are in UTF-8, except in zips from older Windows tools, which use the encoding of the first IBM PC.
    private static ZipArchive Open(string path)
    {
        ZipArchive With(Encoding? names) =>
            new(UserFiles.OpenRead(path, "zip file"), ZipArchiveMode.Read, leaveOpen: false, names);
        using ZipArchive trial = With(null);
        bool isUtf8 = !trial.Entries.Any(entry => entry.FullName.Contains('\ufffd'));
        return With(isUtf8 ? null : CodePagesEncodingProvider.Instance.GetEncoding(437));
    }

    // .NET does not compare an entry's checksum, so a damaged file would pass for a student's mistakes.
    private static bool CopiesIntact(ZipArchiveEntry entry, FileStream file)
    {
        try
        {
            using (Stream content = entry.Open())
                content.CopyTo(file);
            var checksum = new Crc32();
            file.Position = 0;
            checksum.Append(file);
            return checksum.GetCurrentHashAsUInt32() == entry.Crc32;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private string? Unpack(ZipArchiveEntry entry, string folder, string shown)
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
            bool isSecond = File.Exists(path);
            using FileStream file = File.Create(path);
            if (entry.IsEncrypted || !CopiesIntact(entry, file))
            {
                file.SetLength(0);
                Damaged[$"{shown}/{Lab.PathFrom(folder, path)}"] = entry.IsEncrypted
                    ? "needs a password"
                    : "is damaged";
            }
            return isSecond ? "because a later entry has the same name" : null;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return "which could not be unpacked";
        }
    }
}
