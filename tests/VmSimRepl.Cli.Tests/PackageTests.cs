using System.Text.Json;

namespace VmSimRepl.Cli.Tests;

public sealed class PackageTests
{
    [Fact]
    public void Every_redistributed_package_has_a_notice()
    {
        using var dependencies = JsonDocument.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "vmsim.deps.json"))
        );
        List<string> packages =
        [
            .. from library in dependencies
                .RootElement.GetProperty("targets")
                .EnumerateObject()
                .Last()
                .Value.EnumerateObject()
            let name = library.Name.Split('/')[0]
            where
                library.Value.TryGetProperty("runtime", out _)
                && !name.StartsWith("vmsim", StringComparison.OrdinalIgnoreCase)
            select name,
        ];
        string[] noticed = File.ReadAllText(Path.Combine(Surroundings.Repository, "THIRD-PARTY-NOTICES.md"))
            .Split([' ', ',']);
        Assert.NotEmpty(packages);
        Assert.Empty(packages.Except(noticed));
    }
}
