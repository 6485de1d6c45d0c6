namespace VmSimRepl.Grading.Tests;

public sealed class HandoutTests
{
    [Fact]
    public void Every_file_that_vmsim_init_writes_is_known()
    {
        string scripts = Path.Join(Surroundings.Repository, "scripts");
        string[] lacking =
        [
            .. from path in Directory.GetFiles(scripts, "*", SearchOption.AllDirectories)
            let text = File.ReadAllText(path)
            where Path.GetExtension(path) is ".md" or ".csx" or ".c" or ".txt" && !Handouts.Include(text)
            select $"{Handouts.HashOf(text)} {Path.GetRelativePath(scripts, path)}",
        ];
        Assert.True(lacking is [], $"Add these lines to handouts.txt:\n{string.Join('\n', lacking)}");
    }

    [Fact]
    public void Spacing_does_not_make_a_file_the_students_own_but_an_edit_does()
    {
        string starter = File.ReadAllText(Path.Join(Surroundings.Repository, "scripts/starter/mmu.c"));
        Assert.True(Handouts.Include(starter.ReplaceLineEndings("\r\n")));
        Assert.False(Handouts.Include(starter + "int mine;"));
    }
}
