namespace SdrSensor.Known;

/// <summary>WSM's list of frequencies and bands, in kHz. Only type 0, the discrete frequency, is a transmitter's.</summary>
internal static class WsmList
{
    private static readonly string[] Header = ["name", "type", "frequency", "tolerance", "minfrequency", "maxfrequency"];

    public static bool Is(Table table) =>
        table.Rows is [var first, ..] && first.Cells.Take(Header.Length).SequenceEqual(Header, StringComparer.OrdinalIgnoreCase);

    public static void Read(Table table, Reading reading)
    {
        foreach (Row row in table.Rows.Skip(1))
        {
            if (reading.Entries.Count > 0 && table.IsTotal(row))
            {
                reading.WarnOfTotal(row);
            }
            else if (row[1].Length == 0 || (double.TryParse(TypedFrequency.Narrow(row[1]), provider: null, out double type) && type == 0))
            {
                reading.Add(row.Line, TypedFrequency.Parse(row[2])?.Hz ?? throw reading.NoFrequency(row.Line, row[2]), row[0], isBackup: false);
            }
            else
            {
                reading.Warn(row.Line, $"{Reading.Quote(row[0])} is of type {Reading.Quote(row[1])}, which is not a discrete frequency, and is left out");
            }
        }
    }
}
