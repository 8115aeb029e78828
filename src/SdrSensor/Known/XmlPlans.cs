using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace SdrSensor.Known;

/// <summary>Wireless Workbench's show and workspace, and WSM's project. Their devices' own frequencies are not the plan, and are not read.</summary>
internal static partial class XmlPlans
{
    private const int MostDepth = 64;
    private const double UnitHz = 1e3;
    private const string PrimaryRole = "7";
    private const string BackupRole = "9";

    // WSM writes an empty DOCTYPE, so one cannot be refused. It is skipped unread, which leaves any entity undeclared.
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, IgnoreWhitespace = true };

    /// <summary>A plain list may start with a name in angle brackets, so the root has to be one that could be a plan's.</summary>
    public static bool Is(string text) => Start().IsMatch(text);

    public static void Read(string text, Reading reading)
    {
        XElement root = Load(text, reading);
        if (root.Name == "WSM")
        {
            foreach (XElement frequency in root.Descendants("AllocatedFrequency").Where(frequency => !frequency.Ancestors("DisturbedFrequencyPool").Any()))
            {
                XElement owner = frequency.Parent!;
                Add(frequency, (string?)owner.Element("Name") ?? "", owner.Name.LocalName.StartsWith("Spare", StringComparison.Ordinal), reading);
            }

            return;
        }

        foreach (XElement entry in root.Descendants("freq_entry"))
        {
            string name = (string?)entry.Element("source_name") ?? "";
            string? role = entry.Element("context_role")?.Value.Trim();
            XElement frequency = entry.Element("value") ?? throw reading.Fault(LineOf(entry), "this freq_entry has no value");
            Add(frequency, name, role == BackupRole || (role is not (null or PrimaryRole) && name.Length == 0), reading);
        }

        if (reading.Entries.Count == 0)
        {
            throw reading.Fault($"this XML, <{root.Name.LocalName}>, holds no coordinated frequencies. Allowed: a Workbench show or workspace, or a WSM project");
        }
    }

    private static void Add(XElement frequency, string name, bool isBackup, Reading reading)
    {
        if (frequency.Value.Trim() is not ("" or "0" or "-1"))
        {
            reading.Add(LineOf(frequency), TypedFrequency.Parse(frequency.Value, UnitHz)?.Hz ?? throw reading.NoFrequency(LineOf(frequency), frequency.Value, UnitHz), name, isBackup);
        }
        else if (!isBackup)
        {
            reading.Warn(LineOf(frequency), $"{Reading.Quote(name)} has been given no frequency, and is left out");
        }
    }

    private static XElement Load(string text, Reading reading)
    {
        try
        {
            // An element's text is gathered by recursion, so the depth is checked before there is a tree.
            using var check = XmlReader.Create(new StringReader(text), Settings);
            while (check.Read())
            {
                if (check.Depth > MostDepth)
                {
                    throw reading.Fault(((IXmlLineInfo)check).LineNumber, $"the XML is nested more than {MostDepth} deep");
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), Settings);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException e)
        {
            string cause = Position().Replace(e.Message, "");
            throw reading.Fault(
                Math.Max(1, e.LineNumber),
                $"not valid XML: {cause}{(text.Contains("<!ENTITY", StringComparison.Ordinal) ? " A DTD and its entities are never read." : "")}"
            );
        }
    }

    private static int LineOf(XElement element) => ((IXmlLineInfo)element).LineNumber;

    [GeneratedRegex(@"\A\s*<(?:\?xml|!|(?:show|coord\w+|WSM)\b|[\w:]+[^<>]*>\s*<\w)")]
    private static partial Regex Start();

    [GeneratedRegex(@" Line [0-9]+, position [0-9]+\.$")]
    private static partial Regex Position();
}
