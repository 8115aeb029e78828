namespace SdrSensor.Sensing.Inquiries;

/// <summary>What looks at other tunings and gains say of an emitter.</summary>
internal enum CopyVerdict
{
    OnTheAir,
    Copy,

    /// <summary>It is no longer where it was seen either.</summary>
    Gone,

    /// <summary>No look that can be had would tell.</summary>
    Untestable,
}
