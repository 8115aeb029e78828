using System.Text.RegularExpressions;
using SdrSensor.Known;

namespace SdrSensor.Tests.Known;

public sealed class RandomShowTests
{
    [Fact]
    public void Any_show_in_any_layout_is_read_right_and_what_is_left_out_is_warned_of_at_its_line()
    {
        using var scratch = new Scratch();
        Assert.All(Enumerable.Range(0, 1000), seed =>
        {
            var show = new RandomShow(seed);
            List<string> warnings = [];
            string Account() => $"Seed {seed}:\n{show.Text}\n\n{string.Join('\n', warnings)}";
            KnownList? list = null;
            Exception? refusal = Record.Exception(() => list = ListReader.Read(scratch.Write("list", show.Text), null, warnings.Add));
            Assert.True(refusal is null, $"{Account()}{refusal?.Message}");

            HashSet<Listed> misread = [.. list!.Entries];
            misread.SymmetricExceptWith(show.Entries);
            Assert.True(misread.Count == 0, $"{Account()}\n{string.Join('\n', misread)}");

            List<int> warned = warnings.ConvertAll(warning => int.Parse(Regex.Match(warning, ", line ([0-9]+): ").Groups[1].Value, provider: null));
            Assert.True(show.LinesToWarnOf.TrueForAll(warned.Contains) && !show.ClearLines.Exists(warned.Contains), Account());
        });
    }
}
