namespace VmSimRepl.Labs;

/// <summary>
/// A lab file that we append to while an editor may save, replace or delete it. It is open only during a write.
/// </summary>
/// <param name="seen">What it held when it was last looked at.</param>
internal sealed class SharedFile(string name, TextFile seen)
{
    private StringBuilder _text = new(seen.Text);
    private TextFile _style = seen;
    private (long Length, DateTime Written)? _stamp;

    /// <summary>The full path is worked out at once, since a step may change the current folder.</summary>
    public string FullPath { get; } = Path.GetFullPath(name);

    /// <summary>Its text as we last saw or left it.</summary>
    public TextFile Content => _style with { Text = _text.ToString() };

    public static SharedFile CreateNew(string name)
    {
        UserFiles.OpenWrite(name, FileMode.CreateNew).Dispose();
        InputFiles.Add(name);
        var file = new SharedFile(name, new TextFile("", TextFile.PlainUtf8, HasMark: false));
        file._stamp = file.Stamp();
        return file;
    }

    /// <summary>
    /// Reads the file again if someone else has changed it, and writes it again if it is gone or empty.
    /// </summary>
    /// <returns>Whether it may have changed.</returns>
    public bool Refresh()
    {
        var stamp = Stamp();
        if (stamp is not null && stamp == _stamp)
            return false;

        TextFile? now = stamp is null ? null : LabReader.ReadText(FullPath);
        if (now is null || (string.IsNullOrWhiteSpace(now.Text) && !string.IsNullOrWhiteSpace(Content.Text)))
        {
            OutputFile.Write(FullPath, Lab.Encode(_text.ToString(), _style, name), mayBeInput: true);
            Ink.PrintWarning($"{name} was {(now is null ? "deleted or moved" : "emptied")}, so it is written again.");
            _stamp = Stamp();
            return false;
        }
        (_text, _style, _stamp) = (new(now.Text), now, stamp);
        return true;
    }

    /// <summary>Adds all of the text or none, in the file's own encoding and line endings.</summary>
    public void Append(string markdown)
    {
        bool midLine = _text.Length > 0 && _text[^1] is not ('\n' or '\r');
        string text = PlainText
            .Storable((midLine ? "\n" : "") + markdown)
            .Replace('\0', '\u2400')
            .Replace("\n", _style.Newline);
        using (FileStream stream = UserFiles.OpenWrite(FullPath, FileMode.Open))
        {
            long end = stream.Seek(0, SeekOrigin.End);
            byte[] bytes = Lab.Encode(text, _style with { HasMark = false }, name, end);
            try
            {
                stream.Write(bytes);
            }
            catch (Exception e) when (UserFiles.IsFileError(e))
            {
                TakeBack(stream, end);
                throw UserFiles.Refusal("write", name, e);
            }

            // If the file was not as long as we had left it, someone changed it. A null stamp makes Refresh read it
            // again.
            _stamp =
                end == _stamp?.Length ? (end + bytes.Length, File.GetLastWriteTimeUtc(stream.SafeFileHandle)) : null;
        }
        _text.Append(text);
    }

    // Half a step would make the whole file unreadable.
    private static void TakeBack(FileStream stream, long end)
    {
        try
        {
            stream.SetLength(end);
        }
        catch (IOException)
        {
            // The next look at the file says what is wrong with it.
        }
    }

    private (long Length, DateTime Written)? Stamp() =>
        File.Exists(FullPath) && UserFiles.TargetOf(FullPath) is { Exists: true } file
            ? (file.Length, file.LastWriteTimeUtc)
            : null;
}
