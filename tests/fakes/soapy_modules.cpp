// Stand-ins for SoapySDR modules, each with the habits of the real one's source. FAKE_SDR_SOAPY lists the drivers that find a radio.
#include "band.h"
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <iostream>

namespace {

using SoapySDR::Kwargs;
using Text = const std::string &;

struct Stage { std::string name; SoapySDR::Range range; double value; };

// What the models share: a 12-bit converter, a queue of a quarter of a second, and setters that never complain.
class Radio : public SoapySDR::Device {
public:
    Radio(std::vector<double> rates, std::vector<Stage> stages, std::string biasKey, double declaredScale, int trueScale)
        : rates(rates), stages(stages), biasKey(biasKey), declaredScale(declaredScale), trueScale(trueScale)
    {
        player_init(&player, rates.front());

        // Real modules and their libraries print to both, through C's streams and C++'s.
        std::cerr << "[INFO] Opening the radio..." << std::endl;
        std::cout << "Reference clock 40.00 MHz" << std::endl;
    }

    std::vector<double> listSampleRates(int, size_t) const override { return rates; }
    double getSampleRate(int, size_t) const override { return askedRateHz; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return { { 24e6, 1800e6 } }; }
    void setFrequency(int, size_t, Text name, double hz, const Kwargs &) override { if (name == "RF") player_tune(&player, hz); }
    SoapySDR::Range getGainRange(int, size_t, Text name) const override { return stages[place(name)].range; }
    double getGain(int, size_t, Text name) const override { return value(name); }
    void writeSetting(Text key, Text value) override { if (key == biasKey) journal("bias %d", value == "true"); }
    int activateStream(SoapySDR::Stream *, int, long long, size_t) override { player.next_s = now_s(); return 0; }

    // A rate that is not listed is echoed, and the hardware stays as it was.
    void setSampleRate(int direction, size_t channel, double hz) override
    {
        askedRateHz = hz;
        for (const SoapySDR::Range &range : getSampleRateRange(direction, channel))
            if (hz >= range.minimum() && hz <= range.maximum())
                player.rate_hz = hz;
        journal("rate %.0f", player.rate_hz);
    }

    std::vector<std::string> listGains(int, size_t) const override
    {
        std::vector<std::string> names;
        for (const Stage &stage : stages)
            names.push_back(stage.name);
        return names;
    }

    void setGain(int, size_t, Text name, double value) override
    {
        stages[place(name)].value = int(value);
        player_set_gain(&player, gainDb());
        journal("%s %d", name.c_str(), int(value));
    }

    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfoList settings(2);
        settings[0].key = "iqcorr_ctrl";
        settings[1].key = biasKey;
        return settings;
    }

    std::string getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = declaredScale;
        return "CS16";
    }

    SoapySDR::Stream *setupStream(int, Text format, const std::vector<size_t> &, const Kwargs &) override
    {
        if (format != "CS16" && format != "CF32")
            throw std::runtime_error("setupStream invalid format " + format);
        givesFloats = format == "CF32";
        return reinterpret_cast<SoapySDR::Stream *>(this);
    }

    int readStream(SoapySDR::Stream *, void *const *buffers, size_t wanted, int &, long long &, long timeoutUs) override
    {
        int samples = std::min<size_t>(wanted, 1 << 15);
        double deadline = now_s() + timeoutUs / 1e6, ends = deadline;
        played result;
        while ((result = player_play(&player, samples, now_s() - 0.25, &ends)) == NOT_YET && now_s() < deadline)
            sleep_until(std::min(ends, deadline));

        // SoapyAirspy returns 0 at once when its radio has gone.
        if (result != PLAYED)
            return result == UNPLUGGED ? 0 : result == LOST ? SOAPY_SDR_OVERFLOW : SOAPY_SDR_TIMEOUT;
        for (int n = 0; n < 2 * samples; n++) {
            int code = std::clamp(int(16 * player.iq[n] + 4096.5f) - 4096, -2048, 2047);
            if (givesFloats)
                static_cast<float *>(buffers[0])[n] = code / 2048.0f;
            else
                static_cast<int16_t *>(buffers[0])[n] = code * (trueScale / 2048);
        }
        return samples;
    }

protected:
    virtual double gainDb() const = 0;
    double value(Text name) const { return stages[place(name)].value; }
    struct player player;

private:
    size_t place(Text name) const
    {
        for (size_t i = 0; i < stages.size(); i++)
            if (stages[i].name == name)
                return i;
        throw std::runtime_error("no gain " + name);
    }

    std::vector<double> rates;
    std::vector<Stage> stages;
    std::string biasKey;
    double declaredScale, askedRateHz = 0;
    int trueScale;
    bool givesFloats = false;
};

// SoapySDRPlay3 with an RSP1A. Both gains are reductions, RFGR is the number of a state, and the filter follows the rate in coarse steps.
struct SdrPlay : Radio {
    SdrPlay()
        : Radio({ 2e6, 62.5e3, 250e3, 500e3, 1e6, 2.048e6, 3e6, 4e6, 5e6, 6e6, 7e6, 8e6, 9e6, 10e6 },
              { { "IFGR", { 20, 59 }, 50 }, { "RFGR", { 0, 9 }, 0 } }, "biasT_ctrl", 32767, 32768) { }

    void setSampleRate(int direction, size_t channel, double hz) override
    {
        Radio::setSampleRate(direction, channel, hz);
        player.filter_hz = hz < 300e3 ? 200e3 : hz < 600e3 ? 300e3 : hz < 1.536e6 ? 600e3 : hz < 5e6 ? 1.536e6 : std::min(8e6, 1e6 * int(hz / 1e6));
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return { { 62.5e3, 62.5e3 }, { 250e3, 250e3 }, { 500e3, 500e3 }, { 768e3, 768e3 }, { 1e6, 1e6 }, { 2e6, 10.66e6 } };
    }

    double getBandwidth(int, size_t) const override { return player.filter_hz; }

    double gainDb() const override
    {
        static const int stateDb[] = { 0, 7, 13, 19, 20, 27, 33, 39, 45, 64 };
        return 36 - value("IFGR") - stateDb[int(value("RFGR"))];
    }
};

// SoapyAirspy with an R2. It has two rates, its gains are steps of the R820T that start at 0, and it declares a full scale of 65536.
struct Airspy : Radio {
    Airspy() : Radio({ 10e6, 2.5e6 }, { { "LNA", { 0, 15 }, 0 }, { "MIX", { 0, 15 }, 0 }, { "VGA", { 0, 15 }, 0 } }, "biastee", 65536, 32768) { }
    double gainDb() const override { return 2.2 * (value("LNA") - 9) + (value("MIX") - 9) + 3.5 * (value("VGA") - 9); }
};

// A radio whose 12 bits are the low ones of the 16, as a bladeRF's are.
struct TwelveBit : Radio {
    TwelveBit() : Radio({ 2.4e6 }, { { "full", { 0, 60, 1 }, 0 } }, "biastee_rx", 2048, 2048) { }
    double gainDb() const override { return value("full") - 36; }
};

// SoapyLMS7 with a LimeSDR Mini. It starts on the input for 1.7 GHz and up, and only the overall setFrequency chooses another.
struct Lime : Radio {
    Lime() : Radio({ 2.4e6 }, { { "TIA", { 0, 12 }, 9 }, { "LNA", { 0, 30 }, 30 }, { "PGA", { -12, 19 }, 0 } }, "", 2048, 2048) { }
    std::vector<std::string> listAntennas(int, size_t) const override { return { "NONE", "LNAH", "LNAL_NC", "LNAW", "Auto" }; }
    void setAntenna(int, size_t, Text name) override { isAutomatic = name == "Auto", select(name); }

    void setFrequency(int, size_t, double hz, const Kwargs &) override
    {
        player_tune(&player, hz);
        if (isAutomatic)
            select(hz < 1.7e9 ? "LNAW" : "LNAH");
    }

    void select(Text name)
    {
        if (name != input)
            journal("antenna %s", name.c_str());
        input = name;
        player_set_gain(&player, gainDb());
    }

    double gainDb() const override { return value("TIA") + value("LNA") + value("PGA") - 34 - (input == "LNAW" ? 0 : 23); }
    std::string input = "LNAH";
    bool isAutomatic = true;
};

// The same module with a LimeSDR-USB, which has a socket for each input and chooses none by itself.
struct LimeUsb : Lime {
    LimeUsb() { isAutomatic = false; }
    std::vector<std::string> listAntennas(int, size_t) const override { return { "NONE", "LNAH", "LNAL", "LNAW", "LB1", "LB2" }; }
    double gainDb() const override { return Lime::gainDb() + (input == "LNAL" ? 23 : 0); }
};

// Someone else's HackRF, as SoapyRemote would offer it. Nothing here touches a network.
struct Remote : Radio {
    Remote() : Radio({ 2e6, 8e6, 20e6 }, { { "LNA", { 0, 40, 8 }, 16 }, { "AMP", { 0, 14, 14 }, 0 }, { "VGA", { 0, 62, 2 }, 16 } }, "bias_tx", 32768, 32768) { }
    double gainDb() const override { return value("LNA") + value("VGA") + (value("AMP") > 0 ? 11 : 0) - 56; }
};

SoapySDR::KwargsList find(const char *driver, Kwargs identity)
{
    journal("searched %s", driver);
    const char *present = getenv("FAKE_SDR_SOAPY");
    return present && strstr(present, driver) && !mode_is("unplug") ? SoapySDR::KwargsList{ identity } : SoapySDR::KwargsList{};
}

template <class Model> SoapySDR::Device *make(const Kwargs &) { return new Model; }

SoapySDR::Registry sdrplay("sdrplay", [](const Kwargs &) { return find("sdrplay", { { "serial", "1" } }); }, make<SdrPlay>, SOAPY_SDR_ABI_VERSION);
SoapySDR::Registry airspy("airspy", [](const Kwargs &) { return find("airspy", { { "serial", "2" } }); }, make<Airspy>, SOAPY_SDR_ABI_VERSION);
SoapySDR::Registry bladerf("bladerf", [](const Kwargs &) { return find("bladerf", { { "serial", "3" } }); }, make<TwelveBit>, SOAPY_SDR_ABI_VERSION);
SoapySDR::Registry lime("lime", [](const Kwargs &) { return find("lime", { { "serial", "4" } }); },
    [](const Kwargs &args) { return args.count("usb") ? make<LimeUsb>(args) : make<Lime>(args); }, SOAPY_SDR_ABI_VERSION);

// SoapyPlutoSDR keeps the first search that finds anything, and a radio on USB never comes back to the address that it had.
SoapySDR::KwargsList findPluto(const Kwargs &)
{
    static SoapySDR::KwargsList kept;
    if (kept.empty())
        kept = find("plutosdr", { { "uri", "usb:999.5.5" } });
    return kept;
}

SoapySDR::Device *makePluto(const Kwargs &)
{
    static int openings;
    if (mode_is("unplug") || openings++ > 0)
        throw std::runtime_error("no device context found");
    return new TwelveBit;
}

SoapySDR::Registry pluto("plutosdr", findPluto, makePluto, SOAPY_SDR_ABI_VERSION);
SoapySDR::Registry remote("remote", [](const Kwargs &) { return find("remote", { { "remote", "stand-in" }, { "remote:driver", "hackrf" } }); },
    make<Remote>, SOAPY_SDR_ABI_VERSION);

}
