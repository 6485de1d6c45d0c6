namespace VmSimRepl.Files;

/// <summary>The user's private folders for vmsim's cache and state. Each is null if it cannot be used.</summary>
internal static class UserFolders
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public static string? Cache() => Prepare("XDG_CACHE_HOME", ".cache", "Library/Caches", "cache");

    public static string? State() => Prepare("XDG_STATE_HOME", ".local/state", "Library/Application Support", "state");

    private static string? Prepare(string variable, string onLinux, string onMac, string onWindows)
    {
        string folder =
            Environment.GetEnvironmentVariable(variable) is { } chosen && Path.IsPathRooted(chosen)
                ? Path.Combine(chosen, "vmsim")
            : OperatingSystem.IsWindows()
                ? Path.Combine(
                    Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData),
                    "vmsim",
                    onWindows
                )
            : Path.Combine(
                Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
                OperatingSystem.IsMacOS() ? onMac : onLinux,
                "vmsim"
            );
        if (!Path.IsPathRooted(folder))
            return null;

        try
        {
            if (OperatingSystem.IsWindows())
                return Directory.CreateDirectory(folder).FullName;

            // Code is loaded from here, so a folder that others can write to is not used.
            UnixFileMode mode = Directory.CreateDirectory(folder, OwnerOnly).UnixFileMode;
            return (mode & (UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)) == 0 ? folder : null;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }
}
