namespace SdrSensor.Sensing.Inquiries;

/// <summary>What is at stake in a doubt, most harmful first.</summary>
internal enum Harm
{
    /// <summary>No look may be wholly at its tuning. Nothing else is asked until this is settled.</summary>
    Settling,

    /// <summary>No look may be where it seems.</summary>
    Tuning,

    /// <summary>Part of the band has had no look that counts.</summary>
    Coverage,

    /// <summary>The node may be deaf, and not know it.</summary>
    Hearing,

    /// <summary>A transmitter may have come on, or gone off.</summary>
    Change,

    /// <summary>An emitter may be the receiver's own.</summary>
    Copy,

    /// <summary>A weak station or microphone may be there.</summary>
    WeakSignal,

    /// <summary>A channel could be shown to be free, or a level be more exact.</summary>
    Detail,
}
