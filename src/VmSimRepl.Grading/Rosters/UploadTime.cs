namespace VmSimRepl.Grading;

/// <summary>Finds the time of an upload in its path, written as 2026-03-05-14-30-00 or as Mar 5, 2026 230 PM.</summary>
internal static partial class UploadTime
{
    public static DateTime? Of(HandIn handIn) =>
        (
            Written().Matches(handIn.Owner.Student).FirstOrDefault() ?? Written()
                .Matches(handIn.File.Shown)
                .LastOrDefault()
        )
            is { Groups: var part }
        && DateTime.TryParse(
            $"{part["date"]} {Or0(part["hour"])}:{Or0(part["minute"])}:{Or0(part["second"])} {part["half"]}",
            CultureInfo.InvariantCulture,
            out DateTime time
        )
            ? time
            : null;

    /// <summary>
    /// The part of a name that says whose it is. A platform puts the time next, and then whatever the student chose.
    /// </summary>
    public static string NameBefore(string name) =>
        Written().Match(name) is { Success: true } time && name[..time.Index].Any(char.IsLetterOrDigit)
            ? name[..time.Index]
            : OutOf(name);

    /// <summary>The path without its time, whose numbers could be taken for ids.</summary>
    public static string OutOf(string path) => Written().Replace(path, " ");

    private static string Or0(Group part) => part.Success ? part.Value : "00";

    [GeneratedRegex(
        """
            (?<![0-9]) (?<date> 20[0-9]{2}-[01][0-9]-[0-3][0-9] | \b[a-z]{3,9}\ [0-9]{1,2},\ 20[0-9]{2} )
            ( [-_\ T] (?<hour>[0-9]{1,2}) [-_:.]? (?<minute>[0-9]{2})
              ([-_:.]? (?<second>[0-9]{2}))? \ ? (?<half>[ap]m\b)? )?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Written();
}
