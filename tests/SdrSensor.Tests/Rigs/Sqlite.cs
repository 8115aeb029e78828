using Microsoft.Data.Sqlite;

namespace SdrSensor.Tests.Rigs;

internal static class Sqlite
{
    /// <returns>The first value of the result.</returns>
    public static object? Run(string path, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
