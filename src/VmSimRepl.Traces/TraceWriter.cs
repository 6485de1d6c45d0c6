using System.Buffers;
using System.Buffers.Text;
using System.IO.Compression;

namespace VmSimRepl.Traces;

/// <summary>Writes a machine's references to a file in the rw format, one line for each page touched.</summary>
internal sealed class TraceWriter : IDisposable
{
    private readonly VmSim _sim;
    private readonly string _path;
    private readonly BufferedStream _stream;
    private IOException? _failure;

    public TraceWriter(VmSim sim, string path)
    {
        (_sim, _path) = (sim, path);
        Stream file = UserFiles.OpenWrite(path, FileMode.Create);
        bool compress = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        _stream = new BufferedStream(compress ? new GZipStream(file, CompressionLevel.Fastest) : file, 1 << 16);
        sim.Watch(Write);
    }

    /// <summary>Finishes the file, and reports a failure that the script was spared.</summary>
    public void Dispose()
    {
        _sim.Unwatch(Write);
        try
        {
            _stream.Dispose();
        }
        catch (IOException e)
        {
            _failure ??= e;
        }
        if (_failure is not null)
            throw UserFiles.Refusal("finish the trace", _path, _failure);
    }

    private void Write(MachineEvent happened)
    {
        if (!happened.EndsReference || _failure is not null)
            return;

        Span<byte> line = stackalloc byte[11];
        (happened.Kind == EventKind.EndWrite ? "00000000 W\n"u8 : "00000000 R\n"u8).CopyTo(line);
        Utf8Formatter.TryFormat(happened.Address, line, out _, new StandardFormat('x', 8));
        try
        {
            _stream.Write(line);
        }
        catch (IOException e)
        {
            _failure = e;
        }
    }
}
