using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>A compile error, with the code around it.</summary>
internal sealed record ErrorSite(Diagnostic Error, SemanticModel Model)
{
    private const int LongestLine = 160;

    public string Code => Error.Id;

    public TextSpan Span => Error.Location.SourceSpan;

    public SyntaxNode Node => Model.SyntaxTree.GetRoot().FindNode(Span, getInnermostNodeForTie: true);

    public TextLine Line => Model.SyntaxTree.GetText().Lines.GetLineFromPosition(Span.Start);

    public string Message => Error.GetMessage(CultureInfo.InvariantCulture);

    /// <summary>The type of an expression, as C# spells it.</summary>
    public string TypeOf(SyntaxNode expression) => $"{Model.GetTypeInfo(expression).Type}";

    /// <summary>Makes a hint: the reason, then the user's line with one part replaced.</summary>
    public string Mend(string why, SyntaxNodeOrToken part, string replacement) =>
        Mend(why, part.SyntaxTree ?? Model.SyntaxTree, part.Span, replacement);

    public string Mend(string why, TextSpan part, string replacement) => Mend(why, Model.SyntaxTree, part, replacement);

    private string Mend(string why, SyntaxTree tree, TextSpan part, string replacement)
    {
        TextLine line = tree.GetText().Lines.GetLineFromPosition(part.Start);
        if (part.End > line.End || replacement.Length > LongestLine)
            return why;
        string text = $"{line}",
            mended = (text[..(part.Start - line.Start)] + replacement + text[(part.End - line.Start)..]).Trim();
        string lead =
            !Model.Compilation.ContainsSyntaxTree(tree) ? "Declare it again"
            : tree != Model.SyntaxTree ? $"In {Path.GetFileName(tree.FilePath)}, on line {line.LineNumber + 1}, write"
            : line.LineNumber != Line.LineNumber ? $"On line {line.LineNumber + 1}, write"
            : "Write";
        return mended.Length == 0 ? $"{why} Remove the line."
            : mended.Length > LongestLine ? $"{why} In place of {tree.GetText().ToString(part)}, put {replacement}"
            : $"{why} {lead}: {PlainText.Of(mended)}";
    }
}
