namespace SdrSensor.Tests.Rigs;

internal static class Paths
{
    public static string Repository { get; } = FindRepository();

    /// <summary>The program under test: the one built beside the tests, unless another build is named.</summary>
    public static string Program =>
        Environment.GetEnvironmentVariable("PROGRAM_UNDER_TEST") ?? Path.Combine(AppContext.BaseDirectory, "sdr-sensor");

    /// <summary>An off-air recording. They are not ours to ship, so a test that needs one skips without it.</summary>
    public static string Recording(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Repository, "../shared/recordings", name));
        Skip.IfNot(File.Exists(path), $"{path} is absent");
        return path;
    }

    /// <summary>Where a program is. A test that needs one skips without it.</summary>
    public static string RequireTool(string tool)
    {
        string? path = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(':')
            .Select(folder => Path.Combine(folder, tool))
            .FirstOrDefault(File.Exists);
        Skip.If(path is null, $"{tool} is not installed");
        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder!.FullName, "SdrSensor.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
