using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>
/// Follows a typed list's headings, and so knows whether a row lies among backups. They run from a heading that says so to the
/// next heading or table. Where the layout leaves their start or end in doubt, the user is told which was taken.
/// </summary>
internal sealed partial class Sections(Reading reading)
{
    private const int MostWordsOfAHeading = 4;

    private Backups? _backups;

    public bool AreBackups => _backups is not null;

    private bool HasEntries => reading.Entries.Count > _backups?.EntriesBefore;

    /// <summary>Whether a heading says what role the frequencies under it have.</summary>
    public static bool GivesRole(string heading) => StartsBackups(heading) || Roles.OnlyPrimary().IsMatch(heading);

    /// <returns>Whether the user was told of it.</returns>
    public bool Head(Row row)
    {
        string heading = string.Join(", ", row.Filled);
        int level = heading.Length - heading.TrimStart('#').Length;
        string? doubt = StartsBackups(heading) ? Start(row, heading, level) : End(row, heading, level);
        if (doubt is not null)
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} {doubt}");
        }

        return doubt is not null;
    }

    /// <summary>A header straight under the heading is the backups' own.</summary>
    public void StartTable(Row header)
    {
        if (HasEntries && !header.FollowsGap)
        {
            reading.Warn(header.Line, "this header starts a new table, so the backups end here");
        }

        _backups = HasEntries ? null : _backups;
    }

    /// <summary>Takes note of a row that holds a frequency, before it is read.</summary>
    public void Enter(Row row)
    {
        if (row.FollowsGap && HasEntries && _backups is { IsGapTold: false })
        {
            reading.Warn(row.Line, $"{Reading.Quote(row.Text)} is still read as a backup. If the backups end above it, put a heading there");
            _backups = _backups with { IsGapTold = true };
        }
    }

    private static bool StartsBackups(string heading) =>
        Roles.OnlyBackup().IsMatch(heading) || (Roles.AboutBackups().IsMatch(heading) && !NotOnlyBackups().IsMatch(heading));

    private string? Start(Row row, string heading, int level)
    {
        _backups = new Backups(level, reading.Entries.Count);
        bool mayBeAName = heading.Equals("spare", StringComparison.OrdinalIgnoreCase) && !row.FollowsGap;
        bool mayBeARemark = Word().Count(heading) > MostWordsOfAHeading;
        return mayBeAName || mayBeARemark ? "is taken as a heading, and the frequencies under it as backups" : null;
    }

    private string? End(Row row, string heading, int level)
    {
        bool saysPrimary = Roles.OnlyPrimary().IsMatch(heading);
        if (_backups?.Level is > 0 and var outer && level > outer && !saysPrimary)
        {
            return null;
        }

        // A lone # may start a remark, and under a Markdown heading a line without any may be a lesser heading.
        bool isSetOff = level > 1 || (row.FollowsGap && (level > 0 || _backups?.Level == 0));
        bool isEndInDoubt = _backups is not null && !saysPrimary && !(HasEntries && isSetOff);
        _backups = null;
        return isEndInDoubt ? "is taken as a heading. The backups end here"
            : Roles.MentionsBackup().IsMatch(heading) && !NotOnlyBackups().IsMatch(heading) ? "is not taken to start the backups. If it does, call it 'Backups'"
            : null;
    }

    [GeneratedRegex(@"\b(?:no|not|with|without|incl|including|plus|primary|primaries)\b|(?:\band|[&+]) *(?:back|spare)", RegexOptions.IgnoreCase)]
    private static partial Regex NotOnlyBackups();

    [GeneratedRegex(@"\p{L}{2,}")]
    private static partial Regex Word();

    /// <param name="Level">How many # their heading has.</param>
    /// <param name="EntriesBefore">How many entries were read before it.</param>
    /// <param name="IsGapTold">Whether an empty line among them has been warned of.</param>
    private sealed record Backups(int Level, int EntriesBefore, bool IsGapTold = false);
}
