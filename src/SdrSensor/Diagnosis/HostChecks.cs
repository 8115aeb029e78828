using System.Globalization;

namespace SdrSensor.Diagnosis;

/// <summary>The checks that need no open radio.</summary>
internal static class HostChecks
{
    private static readonly string[] RadioUsbIds = ["0bda:2832", "0bda:2838", "1d50:6089", "1d50:604b", "1d50:cc15"];

    public static IEnumerable<Finding> Drivers() =>
        Sources.Drivers.Select(driver =>
        {
            try
            {
                return new Finding(
                    FindingLevel.Ok,
                    $"{driver.Scheme}: the library loads, and finds {string.Join("; ", driver.Find().DefaultIfEmpty("no radio"))}"
                );
            }
            catch (RadioException e)
            {
                return new Finding(FindingLevel.Note, $"{driver.Scheme}: {e.Message}");
            }
        });

    /// <summary>Permissions and kernel drivers, from the sysfs and device nodes under <paramref name="root"/>.</summary>
    public static IEnumerable<Finding> Usb(string root)
    {
        string bus = Path.Combine(root, "sys/bus/usb/devices");
        foreach (string device in Directory.Exists(bus) ? Directory.GetDirectories(bus) : [])
        {
            string Read(string name) => File.Exists(Path.Combine(device, name)) ? File.ReadAllText(Path.Combine(device, name)).Trim() : "";
            string id = $"{Read("idVendor")}:{Read("idProduct")}";
            if (!RadioUsbIds.Contains(id))
            {
                continue;
            }

            string node = Path.Combine(
                root,
                $"dev/bus/usb/{int.Parse(Read("busnum"), CultureInfo.InvariantCulture):000}/{int.Parse(Read("devnum"), CultureInfo.InvariantCulture):000}"
            );
            yield return CanWrite(node)
                ? new Finding(FindingLevel.Ok, $"USB {id}: this user may open {node}")
                : new Finding(
                    FindingLevel.Fault,
                    $"USB {id}: this user may not open {node}; install hardware/60-sdr-sensor.rules, join the group plugdev and plug the radio in again"
                );
            if (Path.GetFileName(new DirectoryInfo($"{device}:1.0/driver").LinkTarget) is { } driver and not "usbfs")
            {
                yield return new Finding(
                    FindingLevel.Fault,
                    $"USB {id}: the kernel's {driver} has claimed it; install hardware/sdr-sensor-blacklist.conf and reboot"
                );
            }
        }
    }

    private static bool CanWrite(string node)
    {
        try
        {
            File.OpenHandle(node, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
