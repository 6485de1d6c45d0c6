using Microsoft.Playwright;

namespace VmSimRepl.Pages.Tests;

/// <summary>The page of <c>replay --html</c>, in Chromium.</summary>
public sealed class PageTests : BrowserFixture
{
    private const string Lab = """
        ---
        frames: 1
        tlb: 1
        ---
        # A <b>title</b>

        <script>document.title = "hacked"</script>

        <img src=x onerror="document.title = 'hacked'"> [a](javascript:alert(1)) [b](JAVA&#83;CRIPT:alert(1)) <javascript:alert(1)>
        ![c](http://localhost/c.png) [d](https://example.org/")

        ```"><img src=x>
        prose
        ```

        ```csharp
        sim.Write(0xdeadbeef, (byte)0x2a); Console.Write("</pre></script><img src=x>");
        ```

        ```csharp
        sim.Read(0x1000);
        ```

        ```csharp
        var nothingChanges = 1;
        ```
        """;

    [Fact]
    public Task The_page_pictures_each_step_keeps_text_as_text_and_fits_a_phone() =>
        BrowseLab(
            Lab,
            async page =>
            {
                await CheckTextStaysText(page);
                await CheckSteps(page);
                await CheckLooks(page);
            },
            width: 1400,
            height: 900
        );

    [Fact]
    public Task Prose_renders_as_on_GitLab_with_the_labs_own_images_and_no_comments()
    {
        const string Svg =
            """<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"><script>alert(1)</script></svg>""";
        const string Prose = """
            # Data
            ## Step 1
            [to the data](#data) [to the heading](#step-1) ~~old~~ and a note[^n] <!-- secret --> `<!-- code -->`

            <!-- secret
            too --> This stays.

            - [x] done

            > [!WARNING]
            > Mind.

            > [!tip] A <b>title</b>
            > Text.

            [//]: # (secret)

            ![mine](figures/a%20b.svg){width=21px} ![above](../outside.svg)
            ![linked](out/outside.svg) ![text](notes.png) ![huge](huge.svg)

            [^n]: The note.

            ```csharp
            int n = 0x10; // "one"
            ```
            """;
        Folder.Write("outside.svg", Svg);
        Folder.Write("lab/figures/a b.svg", Svg);
        Folder.Write("lab/notes.png", "a password");
        Folder.Write("lab/huge.svg", Svg + new string(' ', 4_000_000));
        Directory.CreateSymbolicLink(Folder["lab/out"], Folder.Root);
        Result result = Vmsim("replay", Folder.Write("lab/a.md", Prose), "--html", "a.html");
        Assert.Equal(4, result.Errors.Split("is only a link").Length - 1);

        string stepped = Vmsim("replay", "--step", "lab/a.md").Output;
        Assert.DoesNotContain("secret", Folder.Read("a.html") + stepped);
        Assert.All(["\nThis stays.\n", "code -->`"], part => Assert.Contains(part, stepped));
        return Browse("a.html", async page =>
        {
            Task<string[]> Each(string selector, string value) =>
                page.EvaluateAsync<string[]>(
                    $"[...document.querySelectorAll('{selector}')].map(node => `${{{value}}}`)"
                );

            Assert.Equal(
                ["mine 7 21"],
                await Each("main img", "node.alt + ' ' + node.naturalWidth + ' ' + node.width")
            );
            Assert.Equal(
                ["H1", "H2", "LI", "A"],
                await Each("a[href^=\"#\"]", "document.getElementById(node.hash.slice(1)).tagName")
            );
            Assert.Equal(
                ["old", "", "Warning", "A <b>title</b>"],
                await Each("del, main :checked, .markdown-alert-title", "node.textContent")
            );
            Assert.Equal(
                ["keyword int", "number 0x10", "comment // \"one\""],
                await Each(".code span", "node.className + ' ' + node.textContent")
            );
            Assert.Contains("This stays.", await page.Locator("main").InnerTextAsync());
        });
    }

    private static async Task CheckTextStaysText(IPage page)
    {
        Assert.Equal(
            ("a.md", 0),
            (await page.TitleAsync(), await page.Locator("main img, main script, main b").CountAsync())
        );
        Assert.Equal(
            ["http:", "https:"],
            await page.EvaluateAsync<string[]>("[...document.links].map(link => link.protocol)")
        );
        Assert.Equal("</pre></script><img src=x>", await page.Locator(".output").InnerTextAsync());
    }

    private static async Task CheckSteps(IPage page)
    {
        ILocator picture = page.Locator("#picture");
        string first = await picture.TextContentAsync() ?? "";
        Assert.All(["0xdeadbeef → 0x00402eef", "1101111010", "0x00402007", "2a 00", "new LPT"], part =>
            Assert.Contains(part, first)
        );

        await page.Keyboard.PressAsync("ArrowRight");
        Assert.Contains("evicted page 0xdeadb000 and wrote it back", await picture.TextContentAsync());
        Assert.Contains("Evictions1 (+1)", await picture.Locator(".changed").AllTextContentsAsync());

        await page.Keyboard.PressAsync("ArrowDown");
        Assert.Equal(
            ("After step 3 of 3", 0),
            (await page.Locator("#position").InnerTextAsync(), await picture.Locator(".changed").CountAsync())
        );
        await page.Locator("#step-1").ClickAsync();
        Assert.Equal(first, await picture.TextContentAsync());
    }

    private static async Task CheckLooks(IPage page)
    {
        Task<string> Paper() => page.EvaluateAsync<string>("getComputedStyle(document.body).backgroundColor");
        string light = await Paper();
        await page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.NotEqual(light, await Paper());
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.Equal(light, await Paper());

        await page.EmulateMediaAsync(new() { Media = Media.Screen });
        await page.SetViewportSizeAsync(360, 700);
        await page.Locator("#step-1 + #machine").WaitForAsync();
        Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, 360);
    }
}
