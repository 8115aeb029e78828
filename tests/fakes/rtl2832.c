/*
 * An RTL-SDR as its registers: the RTL2832U, and a tuner on its I2C bus. The tuning, gain and sample rate are worked out
 * from what the driver writes. The models are r820t, e4000, tunerless, and v4 and v4l, which are an R820T with the Blog's USB strings.
 */
#include "usb_device.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEMODULATOR = 0, USB = 1, SYSTEM = 2, I2C = 6, R820T_ADDRESS = 0x34, E4000_ADDRESS = 0xC8, GPIO_OUTPUT = 0x3001 };
enum { ENDPOINT_CONTROL = 0x2148, REPEATER_REGISTER = 0x01, REPEATER_OPEN = 0x08, RETUNE_REQUESTS = 23 };
static const double CRYSTAL_HZ = 28.8e6, NOMINAL_GAIN_DB = 29.7;

/* One public benchmark has a retune at 52 ms, and librtlsdr 0.6.0 makes 23 requests for one. */
static const double REQUEST_S = 0.052 / RETUNE_REQUESTS;

struct chip { int tuner_address, requests_to_failure; uint8_t page1[256], tuner[256], pointer, gpio; double gain_db; };

static double r820t_oscillator_hz(const uint8_t *r)
{
    int whole = 13 + 4 * (r[0x14] & 0x3F) + (r[0x14] >> 6);
    double fraction = r[0x12] & 0x08 ? 0 : (r[0x16] << 8 | r[0x15]) / 65536.0;
    return 2 * CRYSTAL_HZ * (whole + fraction) / (2 << (r[0x10] >> 5));
}

static double r820t_gain_db(const uint8_t *r)
{
    static const double lna_db[] = { 0, 0.9, 2.2, 6.2, 10, 11.3, 14.4, 16.6, 19.2, 22.3, 24.9, 26.3, 28.2, 28.7, 32.2, 33.5 };
    static const double mixer_db[] = { 0, 0.5, 1.5, 2.5, 4.4, 5.3, 6.3, 8.8, 10.5, 11.5, 12.3, 13.9, 15.2, 15.8, 16.1, 15.3 };
    return lna_db[r[0x05] & 15] + mixer_db[r[0x07] & 15];
}

static double e4000_oscillator_hz(const uint8_t *r)
{
    static const int dividers[] = { 2, 4, 6, 8, 12, 16, 20, 24 };
    return CRYSTAL_HZ * (r[0x09] + (r[0x0B] << 8 | r[0x0A]) / 65536.0) / (dividers[r[0x0D] & 7] * (r[0x0D] & 8 ? 2 : 1));
}

static double e4000_gain_db(const uint8_t *r)
{
    static const double lna_db[] = { -5, -2.5, -5, -2.5, 0, 2.5, 5, 7.5, 10, 12.5, 15, 17.5, 20, 25, 30, 30 };
    return lna_db[r[0x14] & 15] + (r[0x15] & 1 ? 12 : 4);
}

static int32_t signed_bits(uint32_t value, int bits) { return (int32_t)(value << (32 - bits)) >> (32 - bits); }

static double centre_hz(const struct chip *chip)
{
    const uint8_t *d = chip->page1;
    double shift_hz = signed_bits(d[0x19] << 16 | d[0x1A] << 8 | d[0x1B], 22) * CRYSTAL_HZ / (1 << 22);
    return shift_hz + (chip->tuner_address == E4000_ADDRESS ? e4000_oscillator_hz : r820t_oscillator_hz)(chip->tuner);
}

static void write_demodulator(libusb_device *device, int address, struct request request)
{
    struct chip *chip = device->chip;
    const uint8_t *d = chip->page1;
    memcpy(chip->page1 + address, request.data, fmin(request.length, 256 - address));
    uint32_t ratio = d[0x9F] << 24 | d[0xA0] << 16 | d[0xA1] << 8 | d[0xA2];
    if (address == 0x1B)
        player_tune(&device->player, centre_hz(chip));
    if (ratio && (address == 0xA1 || address == 0x3E)) {
        double trim = 1 + signed_bits(d[0x3E] << 8 | d[0x3F], 14) / (double)(1 << 24);
        device->player.rate_hz = trim * CRYSTAL_HZ * (1 << 22) / (ratio | (ratio & 0x08000000) << 1);
    }
    if (address == 0xA1)
        journal("rate %.0f", device->player.rate_hz);
}

static void write_tuner(libusb_device *device, struct request request)
{
    struct chip *chip = device->chip;
    int is_e4000 = chip->tuner_address == E4000_ADDRESS;
    double before_hz = centre_hz(chip);
    chip->pointer = request.data[0];
    for (int i = 1; i < request.length; i++)
        chip->tuner[(uint8_t)(chip->pointer + i - 1)] = request.data[i];
    if (centre_hz(chip) != before_hz)
        player_tune(&device->player, centre_hz(chip));

    double gain_db = (is_e4000 ? e4000_gain_db : r820t_gain_db)(chip->tuner);
    if (gain_db != chip->gain_db) {
        chip->gain_db = gain_db;
        player_set_gain(&device->player, gain_db - NOMINAL_GAIN_DB);
        journal("gain %.1f", gain_db);
    }
}

/* The drivers end each retune by reading the lock bit. */
static void read_tuner(struct chip *chip, struct request request)
{
    int is_e4000 = chip->tuner_address == E4000_ADDRESS, is_locked = !mode_is("unlocked");
    if (is_e4000) {
        request.data[0] = chip->pointer == 0x02 ? 0x40 : chip->pointer == 0x07 ? (chip->tuner[0x07] & ~1) | is_locked : chip->tuner[chip->pointer];
    } else {
        /* As on the wire, with the bits reversed: the chip's id, the lock, and the VCO in the middle of its range. */
        uint8_t status[] = { 0x69, 0, is_locked ? 0x02 : 0, 0, 0x14 };
        memcpy(request.data, status, fmin(request.length, sizeof status));
    }
    if (is_e4000 ? chip->pointer == 0x07 : request.length == 3)
        journal("tuned %.0f", centre_hz(chip));
}

/*
 * A call to the tuner starts by opening the I2C repeater, and that is the request that people see fail. Half of the failures
 * here are that one, and the rest come later in the call.
 */
static int fails(struct chip *chip, struct request request)
{
    struct failures failures = failures_now();
    if (request.index == 0x11 && request.value >> 8 == REPEATER_REGISTER && request.data[0] & REPEATER_OPEN) {
        chip->requests_to_failure = one_in(failures.calls_one_in);
        if (chip->requests_to_failure && one_in(2))
            for (chip->requests_to_failure = RETUNE_REQUESTS; !one_in(chip->requests_to_failure - 1);)
                chip->requests_to_failure--;
    }
    return (chip->requests_to_failure > 0 && --chip->requests_to_failure == 0) || one_in(failures.requests_one_in);
}

/* A digest of both chips' registers, by which a test can tell that two sticks are set up alike. */
static uint32_t digest(const struct chip *chip)
{
    uint32_t sum = 0;
    for (int i = 0; i < 256; i++)
        sum = (sum * 257 + chip->page1[i]) * 257 + chip->tuner[i];
    return sum;
}

static int answer(libusb_device *device, struct request request)
{
    struct chip *chip = device->chip;
    int block = request.index >> 8;
    if (fails(chip, request)) {
        journal("failed");
        return LIBUSB_ERROR_PIPE;
    }
    if (block == I2C && (request.value != chip->tuner_address || !(chip->page1[REPEATER_REGISTER] & REPEATER_OPEN) || mode_is("refuse")))
        return LIBUSB_ERROR_PIPE;

    if (block == I2C && request.is_read) {
        read_tuner(chip, request);
    } else if (block == I2C) {
        write_tuner(device, request);
    } else if (block == DEMODULATOR && !request.is_read && (request.index & 15) == 1) {
        write_demodulator(device, request.value >> 8, request);
    } else if (block == SYSTEM && request.value == GPIO_OUTPUT && request.is_read) {
        request.data[0] = chip->gpio;
    } else if (block == SYSTEM && request.value == GPIO_OUTPUT) {
        chip->gpio = request.data[0];
        journal("bias %d", chip->gpio & 1);
    } else if (block == USB && request.value == ENDPOINT_CONTROL && !request.data[0]) {
        journal("ready %08x", digest(chip));
    }
    return request.length;
}

int rtl2832_attach(libusb_device *device)
{
    static const struct { const char *model, *maker, *product; int tuner_address; } sticks[] = {
        { "r820t", "Realtek", "RTL2838UHIDIR", R820T_ADDRESS },
        { "e4000", "Realtek", "RTL2838UHIDIR", E4000_ADDRESS },
        { "tunerless", "Realtek", "RTL2838UHIDIR", -1 },
        { "v4", "RTLSDRBlog", "Blog V4", R820T_ADDRESS },
        { "v4l", "RTLSDRBlog", "Blog V4L", R820T_ADDRESS },
    };
    for (size_t i = 0; i < sizeof sticks / sizeof *sticks; i++) {
        if (strcmp(device->model, sticks[i].model))
            continue;
        struct chip *chip = calloc(1, sizeof *chip);
        chip->tuner_address = sticks[i].tuner_address;
        device->chip = chip;
        device->vendor_id = 0x0BDA;
        device->product_id = 0x2838;
        device->maker = sticks[i].maker;
        device->product = sticks[i].product;
        device->request_s = REQUEST_S;
        device->answer = answer;
        player_init(&device->player, 2.048e6);
        device->player.passband = passband_new();
        return 1;
    }
    return 0;
}
