using System.Text.Json;
using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>The <c>name: value</c> lines between two <c>---</c> that give a lab's format version and machine.</summary>
internal static partial class FrontMatter
{
    private const int Version = 1;
    private const string VersionKey = "vmsim";
    private const string MmuKey = "mmu";

    private static readonly string[] OtherToolsKeys =
    [
        "title",
        "author",
        "authors",
        "date",
        "description",
        "course",
        "name",
        "tags",
        "layout",
    ];

    public static string Write(MachineSetup setup, string labFolder)
    {
        List<(string Name, string Value)> settings =
        [
            (VersionKey, $"{Version}"),
            .. MachineSetting.Changed(setup.Options),
        ];
        if (setup.MmuPath is not null)
        {
            string path = StepEntry.Relative(setup.MmuPath, labFolder);
            settings.Add((MmuKey, PlainValue().IsMatch(path) ? path : JsonSerializer.Serialize(path)));
        }
        return $"---\n{string.Concat(settings.Select(setting => $"{setting.Name}: {setting.Value}\n"))}---\n";
    }

    /// <summary>Finds it at the top or, if it starts with a setting of ours, under a title.</summary>
    public static BlockLines? Find(string[] lines, string path)
    {
        for (int first = 0; first < lines.Length && !lines[first].Contains("```", StringComparison.Ordinal); first++)
        {
            if (!IsRule(lines[first]))
                continue;

            string[] inside =
            [
                .. lines
                    .Skip(first + 1)
                    .TakeWhile(line => !IsRule(line) && !line.StartsWith("```", StringComparison.Ordinal)),
            ];
            string[] keys = [.. inside.Where(line => !IsBlank(line)).Select(KeyOf)];
            bool atTop = lines.Take(first).All(string.IsNullOrWhiteSpace);
            bool ours = keys.Any(IsOurs) && (atTop || keys.All(key => key.Length > 0) || keys[0] == VersionKey);
            int last = first + 1 + inside.Length;
            bool closed = last < lines.Length && IsRule(lines[last]);

            if (ours && !closed)
                throw new InputException(
                    $"{path}:{first + 1}: the front matter that starts here is cut off: it has no closing ---."
                );
            if (closed && (ours || (atTop && keys is [[_, ..], ..])))
                return new BlockLines(first, last);
        }
        return null;
    }

    public static MachineSetup Read(string[] lines, BlockLines? block, string path)
    {
        var setup = new MachineSetup(new VmSimOptions());
        if (block is null)
            return setup;

        // The version comes first, since a later one may have settings that this one would call mistakes.
        int line = block.First;
        try
        {
            foreach (
                int at in Enumerable
                    .Range(block.First + 1, block.Last - block.First - 1)
                    .OrderBy(at => KeyOf(lines[at]) != VersionKey)
            )
            {
                if (!IsBlank(lines[line = at]))
                    setup = Apply(setup, lines[at], path, at);
            }
            line = block.First;
            setup.Options.Validate();
            return setup;
        }
        catch (Exception e) when (e is InputException or JsonException or ArgumentException)
        {
            throw new InputException($"{path}:{line + 1}: {e.Message}");
        }
    }

    private static MachineSetup Apply(MachineSetup setup, string line, string path, int at)
    {
        string key = KeyOf(line);
        if (!IsOurs(key))
        {
            bool continuation = key.Length == 0 && line is [' ' or '\t' or '-', ..];
            if (!continuation && !OtherToolsKeys.Contains(key))
                Ink.PrintWarning(
                    $"{path}:{at + 1}: '{line.Trim()}' is ignored. The settings are {string.Join(", ", MachineSetting.All.Select(s => s.Name))} and {MmuKey}."
                );
            return setup;
        }

        string value = ValueOf(line);
        if (key == MmuKey)
            return setup with { MmuPath = Path.GetFullPath(value, UserFiles.FolderOf(path)) };
        if (key != VersionKey)
            return setup with
            {
                Options = MachineSetting.All.Single(setting => setting.Name == key).Apply(setup.Options, value),
            };
        return value == $"{Version}" || value == $"{Version}.0"
            ? setup
            : throw new InputException(
                $"this lab is in format version {value}, and this vmsim reads "
                    + $"version {Version}. Update vmsim to open it."
            );
    }

    private static bool IsRule(string line) => line.Trim() == "---";

    private static bool IsBlank(string line) => line.Trim() is "" or ['#', ..];

    private static bool IsOurs(string key) =>
        key is VersionKey or MmuKey || Array.Exists(MachineSetting.All, setting => setting.Name == key);

    private static string KeyOf(string line) =>
        Setting().Match(line).Groups["key"].Value.ToLowerInvariant().Replace('_', '-');

    private static string ValueOf(string line) =>
        Setting().Match(line).Groups["value"].Value switch
        {
            ['"', .., '"'] quoted => JsonSerializer.Deserialize<string>(quoted) ?? "",
            ['\'', .. var inner, '\''] => inner,
            var plain => plain,
        };

    [GeneratedRegex("""^\s*(?<key>[\w-]+)\s*:\s*(?<value>"(\\.|[^"\\])*"|.*?)(\s+#.*)?\s*$""")]
    private static partial Regex Setting();

    [GeneratedRegex(@"^[\w./][\w./-]*\z")]
    private static partial Regex PlainValue();
}
