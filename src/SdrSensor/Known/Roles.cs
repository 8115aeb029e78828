using System.Text.RegularExpressions;

namespace SdrSensor.Known;

/// <summary>The words by which a typed list says that a frequency is a backup, or is not.</summary>
internal static partial class Roles
{
    private const string Backup = "(?:back.?ups?|b/u|bu|bk(?:up|p)s?|spares?|r[eé]serv(?:e[sn]?|as?)|ersatz|secours|alternates?|fallbacks?)";
    private const string Frequencies = @"(?:fr[eé][qck]\w*\.?|channels?|list)";

    /// <summary>The whole text says so, as a cell of a Role column or a heading does.</summary>
    [GeneratedRegex($@"^[\W_]*(?:{Backup}(?:[ -]?{Frequencies})?|{Frequencies} (?:de )?{Backup})[\W_]*[0-9]{{0,3}}\W*$", RegexOptions.IgnoreCase)]
    public static partial Regex OnlyBackup();

    /// <summary>"Hall backups" and "Backups for the chapel" are about backups. "Backup vocals" is not.</summary>
    [GeneratedRegex($@"\b(?:back.?ups|spares|reserves|alternates|{Backup}[ -]?{Frequencies})\b|[-–:(,] *{Backup}\W*$", RegexOptions.IgnoreCase)]
    public static partial Regex AboutBackups();

    [GeneratedRegex($@"\b{Backup}(?:\b|(?=freq|[0-9_]))", RegexOptions.IgnoreCase)]
    public static partial Regex MentionsBackup();

    /// <summary>The mark that ends "Pulpit (backup)" and "Pulpit, backup".</summary>
    [GeneratedRegex($@" *(?:[(\[] *{Backup} *[)\]]|(?:[,;|]| [-–]) *{Backup})$", RegexOptions.IgnoreCase)]
    public static partial Regex BackupTag();

    /// <summary>A "Spare" is as often a microphone that is kept ready, so as a name it says nothing.</summary>
    [GeneratedRegex(@"(?:^|\s)(?:back.?ups?|b/u|spares)(?: freq\w*)? ?#?[0-9]{0,3}$|^back.?ups? for\b", RegexOptions.IgnoreCase)]
    public static partial Regex BackupName();

    [GeneratedRegex(@"^\W*(?:primary|primaries|main|active|in use)(?: (?:freq\w*|channels?))?\W*[0-9]*\W*$", RegexOptions.IgnoreCase)]
    public static partial Regex OnlyPrimary();

    /// <summary>What stands where a frequency has yet to be given.</summary>
    [GeneratedRegex(@"^(?:[-–—?]+|tb[acd]|n/?a|none|off|wired)$", RegexOptions.IgnoreCase)]
    public static partial Regex Unassigned();
}
