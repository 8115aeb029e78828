using Microsoft.AspNetCore.Http;

namespace SdrSensor.Outputs.Http;

/// <summary>A whole answer to a request.</summary>
internal sealed record Answer(int Status, string Type, string Body)
{
    public const string Json = "application/json; charset=utf-8";

    /// <summary>One line for a person.</summary>
    public static Answer Plain(int status, string line) => new(status, "text/plain; charset=utf-8", line + "\n");

    public static Answer OfJson(string body) => new(StatusCodes.Status200OK, Json, body);

    public Task SendAsync(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = Type;
        return response.WriteAsync(Body);
    }
}
