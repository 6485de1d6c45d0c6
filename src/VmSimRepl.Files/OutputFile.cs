namespace VmSimRepl.Files;

/// <summary>
/// Writes a file safely. If the file already has content, the output goes to a draft, and only <see cref="Finish"/>
/// replaces the file. An input file is never replaced. Permissions and symbolic links are kept.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly bool _mayBeInput;
    private readonly FileInfo _target;
    private readonly FileStream _stream;
    private string? _draft;

    public OutputFile(string path, bool mayBeInput = false)
    {
        (_path, _mayBeInput) = (path, mayBeInput);
        try
        {
            _target = UserFiles.TargetOf(path);
            ProtectInputs();

            // A new or empty file needs no draft. It may be a device or a pipe, which a rename would destroy.
            if (_target is { Exists: true, Length: > 0 })
            {
                // Check for write permission, which a rename would not do.
                File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
                _draft = $"{_target.FullName}.{Environment.ProcessId}.tmp";
            }
            _stream = new FileStream(_draft ?? path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
            if (_draft is not null && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(_draft, _target.UnixFileMode);
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            throw UserFiles.Refusal("write", path, e);
        }
    }

    /// <summary>An unbuffered stream, which must stay open until <see cref="Finish"/>.</summary>
    public Stream Stream => _stream;

    /// <summary>Writes a whole file. Set <paramref name="mayBeInput"/> when the aim is to update an input.</summary>
    public static void Write(string path, ReadOnlySpan<byte> content, bool mayBeInput = false)
    {
        using var file = new OutputFile(path, mayBeInput);
        try
        {
            file.Stream.Write(content);
            file.Finish();
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            throw UserFiles.Refusal("write", path, e);
        }
    }

    public void Finish()
    {
        if (_draft is null)
            return;
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        ProtectInputs();
        File.Move(_draft, _target.FullName, overwrite: true);
        _draft = null;
    }

    public void Dispose()
    {
        _stream.Dispose();
        if (File.Exists(_draft))
            File.Delete(_draft);
    }

    private void ProtectInputs()
    {
        if (_mayBeInput)
            return;
        InputFiles.Protect(_path);
        InputFiles.Protect(_target.FullName);
    }
}
