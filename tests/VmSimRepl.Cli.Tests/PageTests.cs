using Microsoft.Playwright;

namespace VmSimRepl.Cli.Tests;

/// <summary>The page of <c>replay --html</c>, in Chromium.</summary>
public sealed class PageTests : Shell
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
    public async Task The_page_pictures_each_step_keeps_text_as_text_and_fits_a_phone()
    {
        string chromium = Surroundings.Require("chromium", "chromium-browser", "google-chrome");
        Assert.Equal(0, Vmsim("replay", Folder.Write("a.md", Lab), "--update", "--html", "a.html").ExitCode);

        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1400, Height = 900 },
            }
        );
        List<string> requests = [],
            errors = [];
        page.Request += (_, request) => requests.Add(request.Url);
        page.PageError += (_, error) => errors.Add(error);
        await page.GotoAsync(new Uri(Folder["a.html"]).AbsoluteUri);

        await CheckTextStaysText(page);
        await CheckSteps(page);
        await CheckLooks(page);
        Assert.Single(requests);
        Assert.Empty(errors);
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
