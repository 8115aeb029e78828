using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace SdrSensor.Tests.Rigs;

/// <summary>Debian's Chromium, with a screen of some width.</summary>
internal sealed class Browser : IDisposable
{
    private readonly Scratch _scratch = new();

    public Browser(int width)
    {
        var options = new ChromeOptions { BinaryLocation = Paths.RequireTool("chromium") };
        options.AddArguments(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={_scratch["profile"]}"
        );
        options.AddArguments(Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>());
        options.AddUserProfilePreference("download.default_directory", Directory.CreateDirectory(_scratch["downloads"]).FullName);
        options.EnableMobileEmulation(
            new OpenQA.Selenium.Chromium.ChromiumMobileEmulationDeviceSettings("phone")
            {
                Width = width,
                Height = 740,
                PixelRatio = 1,
            }
        );
        Driver = new ChromeDriver(ChromeDriverService.CreateDefaultService(Paths.RequireTool("chromedriver")), options);
    }

    public ChromeDriver Driver { get; }

    public object? Ask(string expression) => Driver.ExecuteScript($"return {expression}");

    public IWebElement Find(string selector) => Driver.FindElement(By.CssSelector(selector));

    /// <summary>An element's text, on one line and with plain spaces.</summary>
    public string TextOf(string id) => ((string)Ask($"document.getElementById('{id}').innerText")!).ReplaceLineEndings(" ").Replace('\u00a0', ' ').Trim();

    /// <summary>Waits for an element's text to match a pattern.</summary>
    public void Until(string id, string pattern) => Eventually.Gets(() => TextOf(id), text => System.Text.RegularExpressions.Regex.IsMatch(text, pattern));

    /// <summary>Waits for a download, and takes it away.</summary>
    public string TakeDownload()
    {
        string path = Eventually.Gets(() => Directory.GetFiles(_scratch["downloads"]), all => all is [var one] && Path.GetExtension(one) == ".csv")[0];
        string text = File.ReadAllText(path);
        File.Delete(path);
        return text;
    }

    public void Dispose()
    {
        Driver.Dispose();
        _scratch.Dispose();
    }
}
