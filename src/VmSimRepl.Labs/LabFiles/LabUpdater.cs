using System.Text;

namespace VmSimRepl.Labs;

/// <summary>Rewrites a lab's output blocks, and no other byte of it.</summary>
internal static class LabUpdater
{
    public static void Rewrite(Lab lab, IEnumerable<(LabStep Step, string Output)> changes)
    {
        var text = new StringBuilder();
        int copied = 0;
        foreach (var (step, output) in changes)
        {
            int start = step.OutputLines?.First ?? step.CodeLines.Last + 1;
            text.AppendJoin("", lab.Lines[copied..start]);
            copied = step.OutputLines is { } old ? old.Last + 1 : start;
            if (output.Length == 0)
                continue;

            // The closing fence shows what each line needs before it, inside a list or a quote.
            string closing = lab.Lines[(step.OutputLines ?? step.CodeLines).Last],
                margin = closing[..closing.IndexOfAny(['`', '~'])];
            if (text[^1] is not ('\n' or '\r'))
                text.Append(lab.Newline);
            foreach (string line in LabEntry.Fenced("output", output).Split('\n')[..^1])
                text.Append(margin).Append(line).Append(lab.Newline);
        }
        text.AppendJoin("", lab.Lines[copied..]);

        byte[] bytes = lab.File.Encode(text.ToString()) ?? throw Lab.CannotEncode(lab.Path);
        if (bytes.Length > Lab.MaxBytes)
            throw new InputException(
                $"{lab.Path} would grow past {Spell.Size(Lab.MaxBytes)}, the limit for a lab file."
            );
        if (
            !File.Exists(lab.Path)
            || !File.ReadAllBytes(lab.Path).AsSpan().SequenceEqual(lab.File.Encode(lab.File.Text))
        )
            throw new InputException(
                $"{lab.Path} changed during the replay, or is not valid in its own encoding, so it was left alone."
            );
        UserFiles.Replace(lab.Path, bytes);
    }
}
