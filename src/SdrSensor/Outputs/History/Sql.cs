using Microsoft.Data.Sqlite;

namespace SdrSensor.Outputs.History;

/// <summary>Statements whose values are the parameters $1, $2 and so on.</summary>
internal static class Sql
{
    /// <returns>The first value of the result, if it is a number.</returns>
    public static long Execute(this SqliteConnection connection, string sql, params object?[] values) =>
        connection.Query(sql, row => row.GetValue(0) as long? ?? 0, values).FirstOrDefault();

    public static List<T> Query<T>(this SqliteConnection connection, string sql, Func<SqliteDataReader, T> read, params object?[] values) =>
        [.. connection.Stream(sql, read, values)];

    /// <summary>Reads each row only when it is asked for.</summary>
    public static IEnumerable<T> Stream<T>(this SqliteConnection connection, string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(values.Select((value, i) => new SqliteParameter($"${i + 1}", value ?? DBNull.Value)));
        using SqliteDataReader reader = command.ExecuteReader();
        do
        {
            while (reader.Read())
            {
                yield return read(reader);
            }
        } while (reader.NextResult());
    }
}
