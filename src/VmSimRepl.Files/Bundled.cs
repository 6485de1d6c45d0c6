namespace VmSimRepl.Files;

/// <summary>The scripts, labs and starters that ship beside the program, and the files built into it.</summary>
internal static class Bundled
{
    public static string Workloads => Path.Combine(AppContext.BaseDirectory, "scripts");

    public static string Labs => Path.Combine(Workloads, "labs");

    public static string Practice => Path.Combine(Workloads, "practice");

    public static string Starters => Path.Combine(Workloads, "starter");

    public static IEnumerable<string> FilesIn(string folder) =>
        Directory.GetFiles(folder).Order(StringComparer.Ordinal);

    /// <summary>
    /// The path of a bundled workload, named with or without .csx; null if there is no such workload.
    /// </summary>
    public static string? Workload(string name)
    {
        string path = Path.Combine(
            Workloads,
            (name.EndsWith(".csx", StringComparison.OrdinalIgnoreCase) ? name : name + ".csx").ToLowerInvariant()
        );
        return name == Path.GetFileName(name) && File.Exists(path) ? path : null;
    }

    /// <summary>A workload's first comment line, which says what it shows.</summary>
    public static string Summary(string path) =>
        File.ReadLines(path).First(line => line.StartsWith("//", StringComparison.Ordinal))[2..].Trim();

    /// <summary>A text file that is built into the assembly of <paramref name="owner"/>.</summary>
    public static string Resource(Type owner, string name)
    {
        using var reader = new StreamReader(
            owner.Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name)
        );
        return reader.ReadToEnd();
    }
}
