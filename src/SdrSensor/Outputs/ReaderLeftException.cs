namespace SdrSensor.Outputs;

/// <summary>The reader of standard output has closed it, as <c>head</c> does. That ends the command, and is no failure.</summary>
internal sealed class ReaderLeftException() : IOException("standard output is closed");
