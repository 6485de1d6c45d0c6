using System.Runtime;

namespace VmSimRepl.Scripting;

/// <summary>
/// Speeds up the first compile, which is mostly spent loading Roslyn. The runtime records a profile of what it loads,
/// and in later runs loads that in advance on another core. The runtime does not check a profile for damage, so we save
/// it with a checksum and give the runtime a checked copy.
/// </summary>
internal sealed class CompilerPreload
{
    private const string CopyName = "profile";

    private static int _started;

    private readonly string _saved,
        _scratch;
    private bool _hadProfile;

    private CompilerPreload(string folder)
    {
        _saved = Path.Combine(folder, "preload-" + CacheEntry.NameFor(CompileCache.Build));
        _scratch = $"{_saved}.{Environment.ProcessId}";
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

    /// <param name="compiled">Whether the compile succeeded, so that its profile is worth saving.</param>
    public void Finish(bool compiled) =>
        Try(() =>
        {
            // Stopping writes a new profile, which is slow. Deleting the folder first prevents that.
            bool keep = compiled && !_hadProfile;
            if (!keep)
                Directory.Delete(_scratch, recursive: true);
            ProfileOptimization.StartProfile(null);
            if (!keep)
                return;

            // On a single core the runtime writes no profile.
            if (File.Exists(Copy))
            {
                File.WriteAllBytes(Copy, Checksum.Prepend(File.ReadAllBytes(Copy)));
                File.Move(Copy, _saved, overwrite: true);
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
            // Without a profile the compile is only slower.
        }
    }

    private void Begin()
    {
        Directory.CreateDirectory(_scratch);
        if (File.Exists(_saved) && Checksum.Strip(File.ReadAllBytes(_saved)) is { } profile)
        {
            File.WriteAllBytes(Copy, profile);
            _hadProfile = true;
        }
        ProfileOptimization.SetProfileRoot(_scratch);
        ProfileOptimization.StartProfile(CopyName);
    }
}
