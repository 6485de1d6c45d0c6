namespace VmSimRepl.Labs;

/// <summary>Appends to a lab file, one whole entry at a time.</summary>
internal sealed class LabWriter(string path, FileStream stream, TextFile style, string newline) : IDisposable
{
    private readonly string _folder = UserFiles.FolderOf(path);

    public string Path => path;

    public static void RequireNew(string path)
    {
        if (File.Exists(path))
            throw new InputException(
                $"{path} exists, and is never overwritten. Name a new file, or "
                    + $"carry on with that one: vmsim --resume {path}"
            );
    }

    public static LabWriter Create(string path, MachineSetup setup, IEnumerable<LabEntry> entries)
    {
        RequireNew(path);
        FileStream stream = UserFiles.OpenWrite(path, FileMode.CreateNew);
        var writer = new LabWriter(path, stream, new TextFile("", TextFile.PlainUtf8, HasMark: false), "\n");
        try
        {
            writer.Write(FrontMatter.Write(setup, writer._folder));
            foreach (LabEntry entry in entries)
                writer.Append(entry);
            return writer;
        }
        catch (InputException)
        {
            // Half a copy would only be in the way of the next try.
            writer.Dispose();
            File.Delete(path);
            throw;
        }
    }

    public static LabWriter Continue(Lab lab)
    {
        FileStream stream = UserFiles.OpenWrite(lab.Path, FileMode.Open);
        stream.Seek(0, SeekOrigin.End);
        var writer = new LabWriter(lab.Path, stream, lab.File with { HasMark = false }, lab.Newline);
        if (lab.File.Text is [.., not ('\n' or '\r')])
            writer.Write("\n");
        return writer;
    }

    public void Append(LabEntry entry) => Write("\n" + entry.ToMarkdown(_folder));

    public void Dispose() => stream.Dispose();

    private void Write(string markdown)
    {
        string text = TextFile.PlainUtf8.GetString(TextFile.PlainUtf8.GetBytes(markdown)).Replace('\0', '\u2400');
        byte[] bytes = style.Encode(text.Replace("\n", newline)) ?? throw Lab.CannotEncode(path);
        long end = stream.Position;
        if (end + bytes.Length > Lab.MaxBytes)
            throw new InputException($"{path} would grow past {Spell.Size(Lab.MaxBytes)}, the limit for a lab file.");

        try
        {
            stream.Write(bytes);
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            TakeBack(end);
            throw UserFiles.Refusal("write", path, e);
        }
    }

    // Half a step would make the whole file unreadable.
    private void TakeBack(long end)
    {
        try
        {
            stream.Position = end;
            stream.SetLength(end);
        }
        catch (IOException)
        {
            // The next try writes over it.
        }
    }
}
