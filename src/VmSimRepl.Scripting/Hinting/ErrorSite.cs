using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>A compile error, with the code around it.</summary>
internal sealed record ErrorSite(Diagnostic Error, SemanticModel Model)
{
    public string Code => Error.Id;

    public TextSpan Span => Error.Location.SourceSpan;

    public SyntaxNode Node => Model.SyntaxTree.GetRoot().FindNode(Span, getInnermostNodeForTie: true);

    public TextLine Line => Model.SyntaxTree.GetText().Lines.GetLineFromPosition(Span.Start);

    public string Message => Error.GetMessage(CultureInfo.InvariantCulture);

    /// <summary>The type of an expression, as C# spells it.</summary>
    public string TypeOf(SyntaxNode expression) => $"{Model.GetTypeInfo(expression).Type}";

    /// <summary>Makes a hint that replaces one part of the code.</summary>
    public Hint Mend(string why, SyntaxNodeOrToken part, string replacement) =>
        new(why, part.SyntaxTree ?? Model.SyntaxTree, new(part.Span, replacement));

    public Hint Mend(string why, TextSpan part, string replacement) =>
        new(why, Model.SyntaxTree, new(part, replacement));
}
