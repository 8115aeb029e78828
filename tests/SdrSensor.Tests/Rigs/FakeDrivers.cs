using System.Runtime.InteropServices;

namespace SdrSensor.Tests.Rigs;

/// <summary>Builds the stand-ins of tests/fakes, once a run, and finds the real libraries that go over them.</summary>
internal static class FakeDrivers
{
    private static readonly Lazy<string> Usb = new(() =>
        Build("usb/libusb-1.0.so.0", "/usr/include/libusb-1.0/libusb.h", ["libusb.c", "rtl2832.c", "hackrf_one.c", "band.c", "passband.c"])
    );

    private static readonly Lazy<string> Soapy = new(() =>
        Build("soapy/standIns.so", "/usr/include/SoapySDR/Device.hpp", ["soapy_modules.cpp", "band.c", "passband.c"], "-lSoapySDR", "-lstdc++")
    );

    /// <summary>The folder of the stand-in for libusb.</summary>
    public static string Folder => Path.GetDirectoryName(Usb.Value)!;

    public static string SoapyModules => Soapy.Value;

    /// <summary>Where one of the system's libraries is. A test that needs it skips without it.</summary>
    public static string RequireLibrary(string name)
    {
        string path = $"/usr/lib/{(RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "aarch64" : "x86_64")}-linux-gnu/{name}";
        Skip.IfNot(File.Exists(path), $"{name} is not installed");
        return path;
    }

    private static string Build(string name, string header, string[] sources, params string[] libraries)
    {
        Paths.RequireTool("cc");
        Skip.IfNot(File.Exists(header), $"{header} is not installed");
        string path = Path.Combine(AppContext.BaseDirectory, "fakes", name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        Outcome built = Child.Run(
            "cc",
            [
                "-O3",
                "-Wall",
                "-shared",
                "-fPIC",
                "-o",
                path,
                .. sources.Select(source => Path.Combine(Paths.Repository, "tests/fakes", source)),
                .. libraries,
                "-lm",
                "-lpthread",
            ]
        );
        Assert.True(built.ExitCode == 0, built.Error);
        return path;
    }
}
