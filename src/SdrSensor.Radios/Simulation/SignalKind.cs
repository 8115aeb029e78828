namespace SdrSensor.Radios.Simulation;

public enum SignalKind
{
    /// <summary>A plain carrier: a spur.</summary>
    Cw,

    /// <summary>The paper's microphone: FM by Brownian motion.</summary>
    Paper,

    /// <summary>IEEE 802.22: a 32 kHz tone at 5 kHz deviation.</summary>
    Silent,

    /// <summary>IEEE 802.22: a 3.9 kHz tone at 15 kHz deviation.</summary>
    Soft,

    /// <summary>IEEE 802.22: a 13.4 kHz tone at 32.6 kHz deviation.</summary>
    Loud,

    /// <summary>FM by companded speech with pauses, and a tone key.</summary>
    Speech,

    /// <summary>A digital microphone.</summary>
    Digital,

    /// <summary>The spectrum of ATSC 1.0, flat noise and a pilot, centred on its channel.</summary>
    Atsc,

    /// <summary>OFDM with a cyclic prefix; DVB-T 8K unless told otherwise.</summary>
    Ofdm,

    /// <summary>A flat band of noise, such as DTMB or LTE.</summary>
    Noise,

    /// <summary>FM by a held note or a chord.</summary>
    Tones,

    /// <summary>A stereo in-ear monitor: left plus right, a 19 kHz pilot, and left minus right around 38 kHz.</summary>
    Stereo,

    /// <summary>What a display's cable leaks: lines at its line rate, gated by the picture and its blanking.</summary>
    Display,

    /// <summary>What a USB cable leaks: a clock line, and a packet in every microframe.</summary>
    Usb,
}

/// <summary>The symbols of a digital microphone.</summary>
public enum Modulation
{
    Qpsk,
    Psk8,
    Qam16,
    Gfsk,
}
