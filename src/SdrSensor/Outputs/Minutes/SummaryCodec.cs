using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;

namespace SdrSensor.Outputs.Minutes;

/// <summary>
/// A summary's stored form: a byte for its version, and then one zlib stream, whose checksum shows any damage. The stream holds
/// what was swept, the transmitters, the blocks, and three planes with a number for each step of those: its watched time, its
/// mean, and its peak over that mean. The first two are differences from the step before, so a flat floor packs to almost nothing.
/// </summary>
internal sealed class SummaryCodec : IDisposable
{
    private const byte Version = 1;

    private const double TicksPerSecond = 10;
    private const double CodesPerDb = 2;
    private const double LowestDb = -300;
    private const int Codes = 1024;
    private const double TransmitterCodesPerDb = 10;

    private static readonly double[] PowerOfCode = [.. Enumerable.Range(0, Codes).Select(code => Statistics.FromDb(LowestDb + (code / CodesPerDb)))];

    // These are used again for each summary, so that reading a week leaves little for the collector, which stops the sensing too.
    private readonly MemoryStream _plain = new();
    private readonly BandSummary _summary = new();

    public static PackedSummary Pack(BandSummary summary)
    {
        using var packed = new MemoryStream();
        packed.WriteByte(Version);
        using (var writer = new BinaryWriter(new BufferedStream(new ZLibStream(packed, CompressionLevel.Optimal))))
        {
            WriteList(writer, summary.Swept, span => Array.ForEach([span.LowHz, span.HighHz], writer.Write));
            WriteList(writer, summary.Levels, entry => Write(writer, entry.Transmitter, entry.Level));
            Write(writer, [.. summary.Spectrum.Blocks.Where(block => block.Seconds.AsSpan().ContainsAnyExcept(0))]);
        }

        return new PackedSummary(summary.From.ToUnixTimeMilliseconds(), summary.To.ToUnixTimeMilliseconds(), summary.DbmOffset, packed.ToArray());
    }

    /// <param name="packed">What was stored.</param>
    /// <param name="gainDb">What to add to every level.</param>
    /// <returns>Null if it is damaged. Otherwise it is the caller's until the next call.</returns>
    public BandSummary? Unpack(PackedSummary packed, double gainDb = 0)
    {
        if (packed.Bytes is not [Version, ..] || packed.ToMs <= packed.FromMs)
        {
            return null;
        }

        try
        {
            using var unpacking = new ZLibStream(new MemoryStream(packed.Bytes, 1, packed.Bytes.Length - 1), CompressionMode.Decompress);
            _plain.SetLength(0);
            unpacking.CopyTo(_plain);
            _plain.Position = 0;
            using var reader = new BinaryReader(_plain, Encoding.UTF8, leaveOpen: true);
            (_summary.From, _summary.To) = (DateTimeOffset.FromUnixTimeMilliseconds(packed.FromMs), DateTimeOffset.FromUnixTimeMilliseconds(packed.ToMs));
            _summary.DbmOffset = packed.DbmOffset;
            _summary.Swept = [.. ReadList(reader, () => (reader.ReadDouble(), reader.ReadDouble()))];
            _summary.Levels.Clear();
            _summary.Levels.AddRange(ReadList(reader, () => ReadLevel(reader, gainDb)));
            _summary.Spectrum.Clear();
            StepSums.Block[] blocks = [.. ReadList(reader, () => _summary.Spectrum.BlockOf(reader.Read7BitEncodedInt64()))];
            ReadPlanes(_plain.GetBuffer().AsSpan((int)_plain.Position..(int)_plain.Length), blocks, Statistics.FromDb(gainDb));
            return _summary;
        }
        catch (Exception e) when (e is InvalidDataException or IOException or FormatException or ArgumentException or IndexOutOfRangeException)
        {
            // A stream that is cut short never comes to its checksum, and shows only by running out.
            return null;
        }
    }

    public void Dispose() => _plain.Dispose();

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        items.ToList().ForEach(write);
    }

    private static IEnumerable<T> ReadList<T>(BinaryReader reader, Func<T> read) => Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => read());

    private static void Write(BinaryWriter writer, Transmitter transmitter, LevelSum level)
    {
        writer.Write(transmitter.Name ?? "");
        writer.Write(transmitter.Class.Name());
        writer.Write7BitEncodedInt64((long)Math.Round(transmitter.FrequencyHz));
        writer.Write7BitEncodedInt64((long)Math.Round(transmitter.BandwidthHz));
        Array.ForEach([level.Seconds, level.MutedSeconds], seconds => writer.Write7BitEncodedInt(TicksOf(seconds)));
        Array.ForEach([level.LowestDb, level.MeanDb, level.HighestDb], db => writer.Write((short)Math.Round(db * TransmitterCodesPerDb)));
    }

    private static (Transmitter, LevelSum) ReadLevel(BinaryReader reader, double gainDb)
    {
        double Seconds() => reader.Read7BitEncodedInt() / TicksPerSecond;
        double Db() => (reader.ReadInt16() / TransmitterCodesPerDb) + gainDb;
        string? name = reader.ReadString() is { Length: > 0 } text ? text : null;
        EmitterClass kind = Enum.Parse<EmitterClass>(reader.ReadString(), ignoreCase: true);
        var transmitter = new Transmitter(name, reader.Read7BitEncodedInt64(), kind, reader.Read7BitEncodedInt64());
        return (transmitter, new LevelSum(Seconds(), Seconds(), Db(), Db(), Db()));
    }

    private static void Write(BinaryWriter writer, StepSums.Block[] blocks)
    {
        static int MeanCode(StepSums.Block block, int i) => block.Seconds[i] > 0 ? CodeOf(block.Energy[i] / block.Seconds[i]) : 0;
        void WritePlane(Func<StepSums.Block, int, int> valueOf, bool asDifferences)
        {
            int before = 0;
            foreach (StepSums.Block block in blocks)
            {
                for (int i = 0; i < StepSums.BlockSteps; i++)
                {
                    int value = valueOf(block, i);
                    int change = value - before;
                    writer.Write7BitEncodedInt((change << 1) ^ (change >> 31));
                    before = asDifferences ? value : 0;
                }
            }
        }

        WriteList(writer, blocks, block => writer.Write7BitEncodedInt64(block.FirstStep));
        WritePlane((block, i) => TicksOf(block.Seconds[i]), asDifferences: true);
        WritePlane(MeanCode, asDifferences: true);
        WritePlane((block, i) => CodeOf(block.Peak[i]) - MeanCode(block, i), asDifferences: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadPlanes(ReadOnlySpan<byte> bytes, StepSums.Block[] blocks, double gain)
    {
        (int at, int ticks, int meanCode) = (0, 0, 0);
        foreach (StepSums.Block block in blocks)
        {
            foreach (ref double seconds in block.Seconds.AsSpan())
            {
                seconds = (ticks += Next(bytes, ref at)) * (1 / TicksPerSecond);
            }
        }

        // The means' codes wait in place of the energy until the peaks come.
        foreach (StepSums.Block block in blocks)
        {
            foreach (ref double code in block.Energy.AsSpan())
            {
                code = meanCode += Next(bytes, ref at);
            }
        }

        foreach (StepSums.Block block in blocks)
        {
            for (int i = 0; i < StepSums.BlockSteps; i++)
            {
                int code = (int)block.Energy[i];
                double peak = gain * PowerOfCode[code + Next(bytes, ref at)];
                block.Peak[i] = block.Seconds[i] > 0 ? peak : 0;
                block.Energy[i] = gain * PowerOfCode[code] * block.Seconds[i];
            }
        }
    }

    /// <summary>Reads seven bits a byte, with the sign in the lowest. <see cref="BinaryReader"/> would make a virtual call for each byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Next(ReadOnlySpan<byte> bytes, ref int at)
    {
        (int value, int shift) = (0, 0);
        byte next;
        do
        {
            next = bytes[at++];
            value |= (next & 0x7f) << shift;
            shift += 7;
        } while (next >= 0x80);
        return (value >>> 1) ^ -(value & 1);
    }

    private static int CodeOf(double power) => (int)Math.Clamp(Math.Round((Statistics.ToDb(power) - LowestDb) * CodesPerDb), 0, Codes - 1);

    /// <summary>No time at all is the mark of a step that was not watched, so a short one is not rounded to it.</summary>
    private static int TicksOf(double seconds) => seconds > 0 ? Math.Max(1, (int)Math.Round(seconds * TicksPerSecond)) : 0;
}
