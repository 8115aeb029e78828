namespace SdrSensor.Diagnosis;

internal enum FindingLevel
{
    Ok,
    Note,
    Fault,
}

/// <summary>One thing that <c>doctor</c> checked. Unless all is well, the text ends with the fix.</summary>
internal sealed record Finding(FindingLevel Level, string Text);
