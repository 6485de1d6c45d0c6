using System.Buffers.Text;
using System.Text;

namespace VmSimRepl.Cli;

/// <summary>The editor's history: one submission on each line, in Base64.</summary>
internal static class HistoryFile
{
    private const int MaxBytes = 16 << 20;

    /// <param name="entries">Gets what the file holds, oldest first.</param>
    /// <returns>The path of a file that the editor can read and write, or null to do without.</returns>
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
                sound = Array.FindAll(lines, line => Base64.IsValid(line));
            if (sound.Length < lines.Length || lines[^1].Length > 0)
                File.WriteAllLines(path, Array.FindAll(sound, line => line.Length > 0));
            entries.AddRange(sound.Select(line => Encoding.UTF8.GetString(Convert.FromBase64String(line))));
            return path;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }
}
