using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace SdrSensor.Known;

/// <summary>The lists that are XML: WSM's project, whose devices' own frequencies are not the plan and are not read, and Workbench's files.</summary>
internal static partial class XmlPlans
{
    private const int MostDepth = 64;
    private const double UnitHz = 1e3;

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

        WorkbenchShow.Read(root, reading);
        if (reading.Entries.Count == 0)
        {
            string what = root.Name == "scan_data_source" ? $": {ScanFile.Refusal}" : ". Allowed: a Workbench show or workspace, or a WSM project";
            string defaults = reading.Warnings.Count > 0 ? $"\n{string.Join('\n', reading.Warnings.Take(3))}" : "";
            throw reading.Fault($"this XML, <{root.Name.LocalName}>, holds no coordinated frequencies{what}{defaults}");
        }
    }

    public static bool IsUnset(XElement frequency) => frequency.Value.Trim() is "" or "0" or "-1";

    public static double? FrequencyOf(XElement frequency) => TypedFrequency.Parse(frequency.Value, UnitHz)?.Hz;

    public static int LineOf(XElement element) => ((IXmlLineInfo)element).LineNumber;

    public static void Add(XElement frequency, string name, bool isBackup, Reading reading)
    {
        if (!IsUnset(frequency))
        {
            reading.Add(LineOf(frequency), FrequencyOf(frequency) ?? throw reading.NoFrequency(LineOf(frequency), frequency.Value, UnitHz), name, isBackup);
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

    [GeneratedRegex(@"\A\s*<(?:\?xml|!|(?:show|coord\w+|WSM)\b|[\w:]+[^<>]*>\s*<\w)")]
    private static partial Regex Start();

    [GeneratedRegex(@" Line [0-9]+, position [0-9]+\.$")]
    private static partial Regex Position();
}
