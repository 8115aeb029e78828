namespace SdrSensor.Radios;

/// <summary>A user's mistake in a flag, setting or file. The message names the cause and is all that the user is shown.</summary>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner);
