using System.Buffers.Text;

namespace VmSimRepl.Cli;

/// <summary>The editor's history: one submission on each line, in Base64.</summary>
internal static class HistoryFile
{
    private const int MaxBytes = 16 << 20;

    /// <summary>Repairs a damaged file, and adds its submissions to the list, oldest first.</summary>
    /// <returns>The file's path, or null if it cannot be read and written.</returns>
    public static string? Prepare(List<string> entries)
    {
        if (UserFolders.State() is not { } folder)
            return null;
        string path = Path.Combine(folder, "history");
        try
        {
            File.AppendAllText(path, "");
            string text = new FileInfo(path).Length <= MaxBytes ? File.ReadAllText(path) : "damaged";
            string[] lines = text.Split(Environment.NewLine),
                valid = Array.FindAll(lines, line => Base64.IsValid(line));
            if (valid.Length < lines.Length || lines[^1].Length > 0)
                File.WriteAllLines(path, Array.FindAll(valid, line => line.Length > 0));
            entries.AddRange(valid.Select(line => Encoding.UTF8.GetString(Convert.FromBase64String(line))));
            return path;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }
}
