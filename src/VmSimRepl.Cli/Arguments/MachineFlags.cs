using System.CommandLine;

namespace VmSimRepl.Cli;

/// <summary>The flags that set up the machine and the run, such as --frames, --mmu and --timeout.</summary>
internal sealed class MachineFlags
{
    private readonly (MachineSetting Setting, Option Flag)[] _settings = Array.ConvertAll(MachineSetting.All, setting =>
        setting.ValueName is { } value
            ? (setting, Flag.Text("--" + setting.Name, value, setting.Help))
            : (setting, (Option)Flag.Switch("--" + setting.Name, setting.Help))
    );

    private readonly Option<string> _mmu = Flag.Text("--mmu", "FILE", "Translate with your own MMU, a .csx or .c file");
    private readonly Option<string> _saveTrace = Flag.Text(
        "--save-trace",
        "FILE",
        "Write each access to a file for vmsim trace"
    );
    private readonly Option<string> _timeout = Flag.Text("--timeout", "SECONDS", "Stop code that runs for longer");
    private readonly Option<bool> _trace = Flag.Switch("--trace", "Print each translation as it happens");

    /// <summary>Adds the flags to a command: all, or only each <see cref="MachineSetting"/>.</summary>
    public MachineFlags(Command command, bool onlySettings = false, bool hidden = false)
    {
        Option[] others = onlySettings || hidden ? [] : [_mmu, _trace, _saveTrace, _timeout];
        foreach (Option option in _settings.Select(each => each.Flag).Concat(others))
        {
            option.Hidden = hidden;
            command.Add(option);
        }
    }

    /// <summary>The name of a given flag that changes the machine, or null if there is none.</summary>
    public string? MachineFlagIn(ParseResult parsed) =>
        _settings.Select(each => each.Flag).Append(_mmu).FirstOrDefault(flag => TextOf(parsed, flag) is not null)?.Name;

    /// <summary>Reads the flags. <paramref name="decided"/> is the machine, if a lab file has fixed it.</summary>
    public MachineChoice Read(ParseResult parsed, MachineSetup? decided = null) =>
        new(
            decided ?? ReadSetup(parsed),
            parsed.Read<TimeSpan?>(_timeout, text => Flag.Seconds(text), null),
            parsed.Read<string?>(_saveTrace, Flag.FilePath, null),
            parsed.GetValue(_trace)
        );

    private static string? TextOf(ParseResult parsed, Option flag) =>
        flag is Option<bool> isOn ? (parsed.GetValue(isOn) ? "true" : null) : parsed.GetValue((Option<string>)flag);

    private MachineSetup ReadSetup(ParseResult parsed)
    {
        // With --real-memory, VMSIM_REAL_MEM_SIZE is not read, so a bad value there is no error.
        VmSimOptions options = parsed.GetValue<string>("--real-memory") is null
            ? MachineChoice.FromEnvironment().Setup.Options
            : new();
        foreach (var (setting, flag) in _settings)
            options = TextOf(parsed, flag) is { } text
                ? Flag.Named(flag.Name, () => setting.Apply(options, text))
                : options;
        options.Validate();
        string? mmu = parsed.Read<string?>(_mmu, text => Path.GetFullPath(Flag.FilePath(text)), null);
        return new MachineSetup(options, mmu);
    }
}
