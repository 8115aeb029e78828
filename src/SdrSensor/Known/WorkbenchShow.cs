using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace SdrSensor.Known;

/// <summary>
/// Wireless Workbench's show and workspace. The coordination is the plan, and the inventory says what each receiver is tuned to.
/// Where they differ the receiver is believed, since that is where its transmitter will be, unless it is still on its factory default.
/// </summary>
internal static partial class WorkbenchShow
{
    private const string PrimaryRole = "7";
    private const string BackupRole = "9";

    // Two receivers may listen to one transmitter. More than that on one frequency have most likely never been tuned.
    private const int MostOnOneTransmitter = 2;

    public static void Read(XElement root, Reading reading)
    {
        List<Planned> plan = [.. root.Descendants("freq_entry").Select(entry => PlannedOf(entry, reading))];
        ILookup<string, Planned> byId = plan.Where(entry => !entry.IsBackup).ToLookup(entry => entry.SourceId);
        ILookup<string, Planned> byName = plan.Where(entry => !entry.IsBackup).ToLookup(entry => entry.Name);
        List<Receiver> receivers = [.. root.Descendants("inventory").Descendants("device").SelectMany(device => ReceiversOf(device, reading))];
        HashSet<string> ids = [.. receivers.SelectMany(receiver => receiver.Ids)];
        List<Planned> PlanFor(Receiver receiver) =>
            receiver.Ids.SelectMany(id => byId[id]).ToList() is [_, ..] own ? own
            : byName[receiver.Name].Take(2).ToList() is [var only] && !ids.Contains(only.SourceId) && receiver.IsNamed ? [only]
            : [];

        HashSet<Planned> overruled = [];
        foreach (List<Receiver> sharing in receivers.GroupBy(receiver => receiver.FrequencyHz).Select(group => group.ToList()))
        {
            double tunedHz = sharing[0].FrequencyHz;
            List<Receiver> unplanned = sharing.FindAll(receiver => !PlanFor(receiver).Exists(entry => entry.FrequencyHz is not null));
            bool isPairUntuned = sharing.Count > 1 && (unplanned is [] || !sharing.Exists(receiver => receiver.IsNamed));
            if (sharing.Count > MostOnOneTransmitter || isPairUntuned)
            {
                WarnOfDefault(sharing.Count, plan.Exists(entry => entry.FrequencyHz == tunedHz) ? unplanned.FindAll(each => each.IsNamed) : unplanned, reading);
                continue;
            }

            foreach (Receiver receiver in sharing.Where(receiver => !PlanFor(receiver).Exists(entry => entry.FrequencyHz == tunedHz)))
            {
                overruled.UnionWith(PlanFor(receiver));
                reading.Add(receiver.Line, tunedHz, receiver.Name, isBackup: false);
                string planned = PlanFor(receiver) is [{ FrequencyHz: { } plannedHz }, ..] ? $"has it at {Hertz.Format(plannedHz)}" : "leaves it out";
                if (plan.Count > 0)
                {
                    string read = $"{Reading.Quote(receiver.Name)} is read at {Hertz.Format(tunedHz)}, where its receiver is tuned";
                    reading.Warn(receiver.Line, $"{read}. The plan differs: it {planned}");
                }
            }
        }

        plan.Where(entry => !overruled.Contains(entry)).ToList().ForEach(entry => XmlPlans.Add(entry.Value, entry.Name, entry.IsBackup, reading));
    }

    private static void WarnOfDefault(int sharing, List<Receiver> unplanned, Reading reading)
    {
        if (unplanned is [var first, ..])
        {
            string names = string.Join(", ", unplanned.Select(receiver => Reading.Quote(receiver.Name)).Distinct().Take(10));
            reading.Warn(first.Line, $"{sharing} receivers share {Hertz.Format(first.FrequencyHz)}, which is taken as a factory default. Left out: {names}");
        }
    }

    private static Planned PlannedOf(XElement entry, Reading reading)
    {
        string name = Text(entry, "source_name");
        string role = Text(entry, "context_role");
        XElement value = entry.Element("value") ?? throw reading.Fault(XmlPlans.LineOf(entry), "this freq_entry has no value");
        bool isBackup = role == BackupRole || (role is not ("" or PrimaryRole) && name.Length == 0);
        return new Planned(value, XmlPlans.FrequencyOf(value), name, Text(entry, "source_id"), isBackup);
    }

    /// <summary>The plan knows a channel by its device's id and its number from 0, or by the id alone if the device has no other.</summary>
    private static IEnumerable<Receiver> ReceiversOf(XElement device, Reading reading)
    {
        string id = Text(device, "id");
        List<XElement> channels = [.. device.Elements("channel")];
        foreach ((int index, XElement channel) in channels.Index())
        {
            string name = Text(channel, "channel_name") is { Length: > 0 } given ? given : Text(device, "device_name");
            if (channel.Element("frequency") is not { } value || XmlPlans.IsUnset(value))
            {
                continue;
            }

            if (XmlPlans.FrequencyOf(value) is not { } frequencyHz)
            {
                reading.Warn(XmlPlans.LineOf(value), $"{Reading.Quote(name)} is tuned to {Reading.Quote(value.Value)}, which is no frequency, and is left out");
                continue;
            }

            int number = int.TryParse((string?)channel.Attribute("number"), provider: null, out int stated) ? stated - 1 : index;
            string[] ids = id.Length == 0 ? [] : channels.Count == 1 ? [id, $"{id}-{number}"] : [$"{id}-{number}"];
            bool isNamed = name != Text(device, "manufacturer") && name != Text(device, "model") && !FactoryName().IsMatch(name);
            yield return new Receiver(XmlPlans.LineOf(value), frequencyHz, name, isNamed, ids);
        }
    }

    private static string Text(XElement parent, string name) => parent.Element(name)?.Value.Trim() ?? "";

    [GeneratedRegex("^(?:shure|sennheiser|receiver|rx|ch|channel)? ?[0-9]*$", RegexOptions.IgnoreCase)]
    private static partial Regex FactoryName();

    private sealed record Planned(XElement Value, double? FrequencyHz, string Name, string SourceId, bool IsBackup);

    private sealed record Receiver(int Line, double FrequencyHz, string Name, bool IsNamed, string[] Ids);
}
