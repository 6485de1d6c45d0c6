using System.Runtime;

namespace VmSimRepl.Scripting;

/// <summary>
/// Most of a first compile goes on loading the compiler. The runtime can note what it loaded and, in later runs, load
/// that ahead on another core. It trusts such notes blindly, so they are kept with a checksum and it is given a copy.
/// </summary>
internal sealed class CompilerPreload
{
    private const string CopyName = "notes";

    private static int _started;

    private readonly string _kept,
        _scratch;
    private bool _hadNotes;

    private CompilerPreload(string folder)
    {
        _kept = Path.Combine(folder, "preload-" + CacheEntry.NameFor(CompileCache.Build));
        _scratch = $"{_kept}.{Environment.ProcessId}";
    }

    private string Copy => Path.Combine(_scratch, CopyName);

    /// <returns>Null unless this is the process's first compile.</returns>
    public static CompilerPreload? Start()
    {
        if (Interlocked.Exchange(ref _started, 1) != 0 || UserFolders.Cache() is not { } folder)
            return null;
        var preload = new CompilerPreload(folder);
        Try(preload.Begin);
        return preload;
    }

    /// <param name="compiled">Whether the compile got to its end, so that its notes are worth keeping.</param>
    public void Finish(bool compiled) =>
        Try(() =>
        {
            // Stopping writes new notes, which takes long. With their folder gone the runtime does not try.
            bool keep = compiled && !_hadNotes;
            if (!keep)
                Directory.Delete(_scratch, recursive: true);
            ProfileOptimization.StartProfile(null);
            if (!keep)
                return;

            // With one core the runtime takes none.
            if (File.Exists(Copy))
            {
                File.WriteAllBytes(Copy, CacheEntry.Seal(File.ReadAllBytes(Copy)));
                File.Move(Copy, _kept, overwrite: true);
            }
            Directory.Delete(_scratch);
        });

    private static void Try(Action useFiles)
    {
        try
        {
            useFiles();
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            // A compile without the notes is only slower.
        }
    }

    private void Begin()
    {
        Directory.CreateDirectory(_scratch);
        if (File.Exists(_kept) && CacheEntry.Unseal(File.ReadAllBytes(_kept)) is { } notes)
        {
            File.WriteAllBytes(Copy, notes);
            _hadNotes = true;
        }
        ProfileOptimization.SetProfileRoot(_scratch);
        ProfileOptimization.StartProfile(CopyName);
    }
}
