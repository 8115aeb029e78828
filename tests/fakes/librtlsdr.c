/* A stand-in for librtlsdr with one R820T stick, and with the real library's awkward return values. */
#include "band.h"

static const int GAINS[] = { 0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254, 280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496 };
static struct player player = { 100e6, 2048000, 0, 0, 0, 1 };
static _Atomic int streaming, cancelled;
static int ppm;

uint32_t rtlsdr_get_device_count(void) { return !mode_is("unplug"); }
const char *rtlsdr_get_device_name(uint32_t index) { return "Generic RTL2832U OEM"; }

int rtlsdr_get_device_usb_strings(uint32_t index, char *manufacturer, char *product, char *serial)
{
    strcpy(manufacturer, "Realtek");
    strcpy(product, "RTL2838UHIDIR");
    strcpy(serial, "00000007");
    /* Spelt at run time: like a library from before the V4, this file must not hold its name. */
    volatile int model = 4;
    if (mode_is("v4"))
        sprintf(product, "Blog V%d", model);
    return 0;
}

int rtlsdr_open(void **device, uint32_t index)
{
    fprintf(stderr, "Found Rafael Micro R820T tuner\n");
    *device = &player;
    ppm = 0;
    return index < rtlsdr_get_device_count() ? 0 : -1;
}

int rtlsdr_close(void *device)
{
    while (streaming)
        usleep(1000);
    return 0;
}

int rtlsdr_set_center_freq(void *device, uint32_t hz)
{
    while (mode_is("hang"))
        sleep(1000);
    if (mode_is("unlocked"))
        fprintf(stderr, "[R82XX] PLL not locked!\n");
    usleep(5000);
    player.centre_hz = hz / (1 + ppm / 1e6);
    return mode_is("unplug") ? -4 : 0;
}

int rtlsdr_set_freq_correction(void *device, int value)
{
    int unchanged = value == ppm;
    ppm = value;
    return unchanged ? -2 : 0;
}

int rtlsdr_get_tuner_gains(void *device, int *gains)
{
    if (gains)
        memcpy(gains, GAINS, sizeof GAINS);
    return sizeof GAINS / sizeof *GAINS;
}

int rtlsdr_set_sample_rate(void *device, uint32_t hz) { player.rate_hz = hz; return 0; }
uint32_t rtlsdr_get_sample_rate(void *device) { return player.rate_hz; }
int rtlsdr_set_tuner_gain(void *device, int tenths) { player.gain_cut_db = (297 - tenths) / 10.0; return 0; }
int rtlsdr_get_tuner_type(void *device) { return mode_is("tunerless") ? 0 : 5; }

int rtlsdr_read_async(void *device, void (*callback)(unsigned char *, uint32_t, void *), void *context, uint32_t count, uint32_t bytes)
{
    static uint8_t block[2 * MAX_BLOCK];
    if (bytes == 0 || bytes % 512 || bytes > sizeof block)
        bytes = sizeof block;
    start_playing(&player);
    cancelled = 0;
    streaming = 1;
    for (int played; !cancelled && (played = play(&player, block, bytes / 2, 0)) >= 0;)
        if (played)
            callback(block, bytes, context);
    streaming = 0;
    return 0; /* even after an unplug */
}

int rtlsdr_cancel_async(void *device)
{
    if (!streaming)
        return -2;
    cancelled = 1;
    return 0;
}

#define ACCEPTED(name) int rtlsdr_##name() { return 0; }
ACCEPTED(reset_buffer) ACCEPTED(set_agc_mode) ACCEPTED(set_bias_tee) ACCEPTED(set_direct_sampling) ACCEPTED(set_offset_tuning)
ACCEPTED(set_testmode) ACCEPTED(set_tuner_gain_mode) ACCEPTED(set_tuner_if_gain) ACCEPTED(set_xtal_freq)
