using SdrSensor.Sensing.Explain;
using SdrSensor.Sensing.Measure;

namespace SdrSensor.Sensing.Account;

/// <summary>
/// The rival of every transmitter. What has been shown to be electronics is not on the air, however well it fits something that is.
/// A microphone that lies under it is for the round that takes the electronics out.
/// </summary>
internal static class Electronics
{
    /// <summary>Whether a candidate is a display's line, or spurs that earlier looks have proved. No transmitter is then tried.</summary>
    public static bool Make(Measured measured) => measured.IsProvenSpur || measured is MeasuredLine { IsGated: true } or MeasuredHump { IsMostlyProven: true };

    /// <summary>Whether they would give the same evidence as a transmitter has. One that earlier looks have proved is not asked again.</summary>
    public static bool Mimic(Emitter transmitter, Measured measured) =>
        (measured, transmitter.DecidedBy[^1]) switch
        {
            ({ IsTrusted: true }, _) => false,
            (MeasuredLine { IsTwoTones: true }, not Evidence.Sidebands) => true,
            (MeasuredLine line, Evidence.Keyed) => line.Grid is { IsWiderThanMicrophones: true },

            // A carrier falls on a dense grid by chance, and its key, which is beyond the audio band, then still shows.
            (MeasuredLine line, _) => line.IsInComb || (line.Grid is not null && transmitter.BandwidthHz < 2 * Sidebands.AudioTopHz),
            (MeasuredHump hump, Evidence.Keyed) => hump.IsSkirtOfLeakage,
            (MeasuredHump hump, Evidence.Envelope) => hump.IsSkirtOfLeakage || hump.GoesOn || hump.IsPartOfComb,
            (MeasuredHump hump, Evidence.SymbolRate or Evidence.Spread) => hump.IsSmearOfLeakage,
            (MeasuredHump hump, Evidence.Deviation or Evidence.Sidebands) => Carriers.Of(hump) is { } carrier && Mimic(transmitter, carrier),
            _ => false,
        };
}
