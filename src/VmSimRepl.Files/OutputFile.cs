namespace VmSimRepl.Files;

/// <summary>
/// A file that is being written. One that has content is replaced only by <see cref="Finish"/>, whole, and never if it
/// has turned out to be an input. It keeps its permissions, and a symbolic link stays a link.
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

            // With nothing to lose it is written in place. It may be a device or a pipe, which a rename would destroy.
            if (_target is { Exists: true, Length: > 0 })
            {
                // A rename would not ask whether we may write the file.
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

    /// <summary>Unbuffered. Leave it open for <see cref="Finish"/>.</summary>
    public Stream Stream => _stream;

    /// <param name="path">The file.</param>
    /// <param name="content">All of it.</param>
    /// <param name="mayBeInput">Whether changing an input is the very purpose.</param>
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
