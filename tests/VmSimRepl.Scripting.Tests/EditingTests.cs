namespace VmSimRepl.Scripting.Tests;

public sealed class EditingTests : EvaluatorFixture
{
    [Fact]
    public async Task The_assistant_knows_our_docs_and_the_sessions_variables()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        using CodeAssistant assistant = await CodeAssistant.CreateWarmAsync();
        async Task<Dictionary<string, Suggestion>> Complete(string text) =>
            (await assistant.CompleteAsync(text, text.Length, cancel)).ToDictionary(each => each.Name);

        Dictionary<string, Suggestion> members = await Complete("sim.");
        Assert.Contains("faults the page in", await members["Translate"].Describe(cancel));
        Assert.Contains("each translation prints", await members["Trace"].Describe(cancel));

        Value("var earlier = sim.Stats");
        assistant.Follow(Evaluator.Declaring);
        Assert.Contains("PageFaults", (await Complete("earlier.")).Keys);
        assistant.Follow([]);
        Assert.DoesNotContain("earlier", (await Complete("ear")).Keys);

        var (overloads, argument) = await assistant.SignaturesAsync("sim.DumpMemory(0, ", 18, cancel);
        Assert.Equal(
            ("void DumpMemory(Address address, ByteCount count)", "How many bytes."),
            (overloads.Single().Signature, overloads.Single().Parameters[argument].Meaning)
        );
        Assert.Equal(
            [TokenKind.Keyword, TokenKind.Type, TokenKind.Function, TokenKind.Number],
            (await assistant.ClassifyAsync("new VmSim().Read(0)", cancel)).Select(span => span.Kind)
        );
    }

    [Theory]
    [InlineData("sim.alloc()", "uint Alloc(ByteCount size)")]
    [InlineData("Trace", "bool Trace")]
    [InlineData("VmSimOptions.Frames", "int? Frames")]
    [InlineData("sim.Stats.PageFaults", "long PageFaults")]
    public void Help_finds_a_member_as_people_name_it(string query, string signature) =>
        Assert.Equal(signature, Assert.Single(ApiDocs.Find(query)).Signature);
}
