using System.Runtime.InteropServices;

namespace VmSimRepl.Scripting;

/// <summary>The bytes of one cached script: a checksum, the context that it was compiled in, and the code.</summary>
internal static class CacheEntry
{
    public static string NameFor(string key) => Checksum.Of(MemoryMarshal.AsBytes(key.AsSpan())).ToString("x16", null);

    public static string Fingerprint(byte[] library) => $"{Checksum.Of(library)}";

    public static byte[] Write(CompiledCode code, string context)
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream, TextFile.PlainUtf8);
        writer.Write(context);
        writer.Write(code.Name);
        WriteBytes(code.Image ?? []);
        WriteBytes(code.Symbols);
        writer.Write(code.HasValue);
        writer.Write(code.Declares);
        writer.Write(code.Main);
        WriteList(code.Problems, warning =>
            [warning.Code, warning.Message, warning.Place?.Pack() ?? "", warning.Hint ?? ""]
        );
        WriteList(code.Sources, source => [source.Path, source.Text]);
        WriteList(code.Libraries, library => [library.Name, library.Path, library.Fingerprint]);
        return Checksum.Prepend(stream.ToArray());

        void WriteBytes(byte[] bytes)
        {
            writer.Write(bytes.Length);
            writer.Write(bytes);
        }

        void WriteList<T>(T[] items, Func<T, string[]> fields)
        {
            writer.Write(items.Length);
            foreach (T item in items)
                Array.ForEach(fields(item), writer.Write);
        }
    }

    /// <returns>Null if the entry is damaged, from another context, or uses a library that has changed.</returns>
    public static CompiledCode? Read(byte[] entry, string context)
    {
        if (Checksum.Strip(entry) is not { } content)
            return null;
        using var reader = new BinaryReader(new MemoryStream(content));
        if (reader.ReadString() != context)
            return null;

        bool librariesChanged = false;
        var code = new CompiledCode(
            reader.ReadString(),
            reader.ReadBytes(reader.ReadInt32()),
            reader.ReadBytes(reader.ReadInt32()),
            reader.ReadBoolean(),
            reader.ReadBoolean(),
            reader.ReadString(),
            ReadList(() =>
                new Problem(
                    IsError: false,
                    reader.ReadString(),
                    reader.ReadString(),
                    Place.Unpack(reader.ReadString()),
                    reader.ReadString() is [_, ..] hint ? hint : null
                )
            ),
            ReadList(() => new SourceFile(reader.ReadString(), reader.ReadString())),
            ReadList(ReadLibrary)
        );
        return librariesChanged ? null : code;

        Library ReadLibrary()
        {
            var library = new Library(reader.ReadString(), reader.ReadString(), reader.ReadString());
            librariesChanged |= library.Fingerprint != Fingerprint(File.ReadAllBytes(library.Path));
            return library;
        }

        T[] ReadList<T>(Func<T> read)
        {
            var items = new T[reader.ReadInt32()];
            for (int i = 0; i < items.Length; i++)
                items[i] = read();
            return items;
        }
    }
}
