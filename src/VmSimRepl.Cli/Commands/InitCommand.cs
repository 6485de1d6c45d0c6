using System.CommandLine;

namespace VmSimRepl.Cli;

internal static class InitCommand
{
    public static Definition Define()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "Where to put them; nothing there is overwritten",
            DefaultValueFactory = _ => ".",
        };
        var command = new Command("init", "Write the MMU starters, labs, practice and samples") { folder };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder)));
        return new(command, "vmsim init lab");
    }

    private static int Run(string folder)
    {
        (string From, string To)[] parts =
        [
            (Bundled.Starters, ""),
            (Bundled.Labs, "labs"),
            (Bundled.Practice, "practice"),
            (Bundled.Workloads, "samples"),
            (Path.Combine(Bundled.Workloads, "lib"), Path.Combine("samples", "lib")),
        ];
        string root = folder == "." ? "" : folder;
        foreach (var (from, to) in parts)
        {
            foreach (string source in Bundled.FilesIn(from))
            {
                string target = Path.Combine(root, to, Path.GetFileName(source));
                bool copied = Copy(source, target);
                Ink.Print(copied ? $"wrote {target}" : $"{Ink.Caution("kept")}  {target}, which was there already");
            }
        }
        string firstLab = Path.GetFileName(Bundled.FilesIn(Bundled.Labs).First());
        Ink.Print($"\nStart with: vmsim replay --step {Path.Combine(root, "labs", firstLab)}");
        return ExitCodes.Done;
    }

    // Not File.Copy, which would carry over the permissions of an installation that may be read-only.
    private static bool Copy(string source, string target)
    {
        if (Path.Exists(target))
            return false;
        try
        {
            Directory.CreateDirectory(UserFiles.FolderOf(target));
            using FileStream copy = UserFiles.OpenWrite(target, FileMode.CreateNew);
            copy.Write(File.ReadAllBytes(source));
            return true;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            throw UserFiles.Refusal("write", target, e);
        }
    }
}
