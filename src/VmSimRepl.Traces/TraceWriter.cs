using System.Buffers;
using System.Buffers.Text;
using System.IO.Compression;

namespace VmSimRepl.Traces;

/// <summary>Writes a machine's references to a file in the rw format, one line for each page touched.</summary>
internal sealed class TraceWriter : IDisposable
{
    // Room for the comments that give a page size and a process, and for a reference of 64 bits.
    private const int MostAtOnce = 128;

    private readonly VmSim _sim;
    private readonly string _path;
    private readonly OutputFile _file;
    private readonly Stream _stream;
    private readonly byte[] _lines = new byte[1 << 16];
    private readonly ExitDuty _finishing;
    private long _pageSize = AddressBits.PageSize;
    private int _pid = 1;
    private int _filled;
    private IOException? _failure;

    public TraceWriter(VmSim sim, string path)
    {
        (_sim, _path) = (sim, path);
        _file = new OutputFile(path);
        _stream = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(_file.Stream, CompressionLevel.Fastest, leaveOpen: true)
            : _file.Stream;
        _finishing = new ExitDuty(Finish);
        sim.Watch(Write);
    }

    /// <summary>While this returns true, references are left out of the file.</summary>
    public Func<bool>? IsPaused { get; init; }

    /// <summary>Finishes the file. A failed write is reported here, so that it does not interrupt the script.</summary>
    public void Dispose() => _finishing.Dispose();

    private void Finish()
    {
        _sim.Unwatch(Write);
        using (_file)
        {
            Flush();
            try
            {
                if (_stream != _file.Stream)
                    _stream.Dispose();
                if (_failure is null)
                    _file.Finish();
            }
            catch (IOException e)
            {
                _failure ??= e;
            }
        }
        if (_failure is not null)
            throw UserFiles.Refusal("finish the trace", _path, _failure);
    }

    private void Write(MachineEvent happened)
    {
        if (!happened.EndsReference || IsPaused?.Invoke() == true)
            return;

        if (_pageSize != _sim.Geometry.PageSize)
        {
            Append(TraceReader.PageSizeComment);
            Append(Encoding.ASCII.GetBytes($"{_pageSize = _sim.Geometry.PageSize}\n"));
        }
        if (_pid != _sim.Pid)
        {
            Append(TraceReader.ProcessComment);
            Append(Encoding.ASCII.GetBytes($"{_pid = _sim.Pid}\n"));
        }
        var digits = new StandardFormat('x', (byte)(_sim.Geometry.AddressBits > 32 ? 16 : 8));
        Utf8Formatter.TryFormat(happened.Address, _lines.AsSpan(_filled), out int length, digits);
        _filled += length;
        Append(happened.Kind == EventKind.EndWrite ? " W\n"u8 : " R\n"u8);
        if (_filled > _lines.Length - MostAtOnce)
            Flush();
    }

    private void Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(_lines.AsSpan(_filled));
        _filled += text.Length;
    }

    private void Flush()
    {
        try
        {
            if (_failure is null)
                _stream.Write(_lines, 0, _filled);
        }
        catch (IOException e)
        {
            _failure = e;
        }
        _filled = 0;
    }
}
