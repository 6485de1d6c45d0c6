namespace VmSimRepl.Labs;

/// <summary>
/// Decides which source files a recording must take in, so that it holds each version that was used, once.
/// </summary>
/// <param name="labFolder">The folder that their names start from.</param>
/// <param name="carried">What the recording holds already.</param>
internal sealed class FileCarrier(string labFolder, IEnumerable<CarriedFile> carried)
{
    private readonly List<CarriedFile> _carried = [.. carried];

    public void Add(IEnumerable<CarriedFile> files) => _carried.AddRange(files);

    /// <summary>What must stand above a step.</summary>
    /// <param name="uses">The files that it looked for.</param>
    /// <param name="earlier">Those that all before it looked for.</param>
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

        // A file's first copy serves from the start. So where an earlier step had one that is not carried (in a
        // resumed lab, or a header that was not there yet), what that step found goes first.
        IEnumerable<CarriedFile> owed =
            from use in Named(earlier).DistinctBy(use => use.File.Name)
            where Latest(use.File.Name) is null && (!use.Optional || news.Exists(file => file.Name == use.File.Name))
            select use.File;
        return [.. owed.Except(news), .. news];
    }

    public IEnumerable<CarriedFile> CopiesOf(IEnumerable<SourceUse> uses) => Named(uses).Select(use => use.File);

    private CarriedFile? Latest(string name) => _carried.FindLast(file => file.Name == name);

    // A carried file is not restated as a step is, so what it loads by a full path must be carried under that path.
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
