using Microsoft.Win32.SafeHandles;

namespace VmSimRepl.Labs;

/// <summary>
/// Keeps a second vmsim from recording into a lab. The lock is on a hidden file beside the lab, so that editors can
/// still save the lab itself.
/// </summary>
internal static class RecordingLock
{
    /// <returns>Null where no lock can be had, as in a folder that cannot be written.</returns>
    public static IDisposable? Take(string path)
    {
        string? beside = null;
        try
        {
            FileInfo lab = UserFiles.TargetOf(path);
            beside = Path.Join(lab.DirectoryName, $".{lab.Name}.recording");
            SafeFileHandle held = File.OpenHandle(
                beside,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                FileOptions.DeleteOnClose
            );
            return new ExitDuty(held.Dispose);
        }
        catch (IOException) when (File.Exists(beside))
        {
            throw new InputException(
                $"A vmsim is recording into {path} already, and two would spoil it. Leave that one, or work on a copy."
            );
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }
}
