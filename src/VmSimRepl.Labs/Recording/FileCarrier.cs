namespace VmSimRepl.Labs;

/// <summary>
/// Decides which source files to copy into a recording ("carry"), so that it holds each version that was used, once.
/// </summary>
/// <param name="labFolder">The folder to which the files' names are relative.</param>
/// <param name="carried">What the recording holds already.</param>
internal sealed class FileCarrier(string labFolder, IEnumerable<CarriedFile> carried)
{
    private readonly List<CarriedFile> _carried = [.. carried];

    public void Add(IEnumerable<CarriedFile> files) => _carried.AddRange(files);

    /// <summary>The files to write above a step: those that are new to the recording, or have changed.</summary>
    /// <param name="uses">The files that the step looked for.</param>
    /// <param name="earlier">The files that earlier steps looked for.</param>
    public List<CarriedFile> For(IEnumerable<SourceUse> uses, IEnumerable<SourceUse> earlier)
    {
        List<CarriedFile> news =
        [
            .. from use in Named(uses).Distinct()
            where Latest(use.File.Name) is { } latest ? latest != use.File : !use.Optional
            select use.File,
        ];
        if (news.Count == 0)
            return news;

        // A replay uses a file's first copy from the very first step. So if an earlier step saw a version that was
        // never carried, that version must be written first. This happens in a resumed lab, and with a header that did
        // not exist yet.
        IEnumerable<CarriedFile> owed =
            from use in Named(earlier).DistinctBy(use => use.File.Name)
            where Latest(use.File.Name) is null && (!use.Optional || news.Exists(file => file.Name == use.File.Name))
            select use.File;
        return [.. owed.Except(news), .. news];
    }

    public IEnumerable<CarriedFile> CopiesOf(IEnumerable<SourceUse> uses) => Named(uses).Select(use => use.File);

    private CarriedFile? Latest(string name) => _carried.FindLast(file => file.Name == name);

    // A step's #load paths are rewritten to be relative, but those inside a carried file are not. So a file that one
    // loads by its full path is carried under that full path.
    private IEnumerable<(CarriedFile File, bool Optional)> Named(IEnumerable<SourceUse> uses)
    {
        HashSet<string> rooted = [];
        foreach (SourceUse use in uses)
        {
            bool isRooted = rooted.Contains(use.Path);
            yield return (
                CarriedFile.Of(isRooted ? use.Path : Lab.PathFrom(labFolder, use.Path), use.Text),
                use.Optional
            );
            if (use.Text?.Contains("#load", StringComparison.Ordinal) != true)
                continue;
            rooted.UnionWith(
                from directive in ScriptSyntax.DirectivePaths(use.Text)
                where directive.IsLoad && (isRooted || Path.IsPathRooted(directive.Path))
                select Path.GetFullPath(UserFiles.Native(directive.Path), UserFiles.FolderOf(use.Path))
            );
        }
    }
}
