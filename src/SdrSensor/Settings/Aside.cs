namespace SdrSensor.Settings;

/// <summary>Moves a damaged file out of the way, as it is, and never over one that was moved before.</summary>
internal static class Aside
{
    /// <param name="path">The file.</param>
    /// <param name="mark">What is added to its name.</param>
    /// <param name="companions">The endings of files that belong to it, and that keep their endings after the new name.</param>
    /// <returns>Its new path.</returns>
    public static string Move(string path, string mark, params string[] companions)
    {
        string[] endings = [.. companions, ""];
        string aside = Enumerable
            .Range(1, int.MaxValue)
            .Select(count => count == 1 ? $"{path}.{mark}" : $"{path}.{mark}-{count}")
            .First(name => !endings.Any(ending => Path.Exists(name + ending)));
        foreach (string ending in endings.Where(ending => File.Exists(path + ending)))
        {
            File.Move(path + ending, aside + ending);
        }

        return aside;
    }
}
