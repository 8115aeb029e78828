/*
 * The band that both fake drivers play, in real time. The file named by FAKE_SDR_BAND is read again every few
 * milliseconds, so a test can change it while the radio runs:
 *
 *   MODE
 *   FREQUENCY_HZ CN0_DBHZ TONE_HZ DEVIATION_HZ      one line a signal; a tone of 0 is a CW
 *
 * MODE is ok, stall, unplug, overflow, loud (clips until the gain is lowered), clip (clips at any gain), dead,
 * unlocked, tunerless, hang or v4.
 */
#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MAX_SIGNALS = 256, TABLE_BITS = 12, NOISE_SAMPLES = 1 << 23, MAX_BLOCK = 1 << 17 };
static const float NOISE_COUNTS = 5; /* rms of I and of Q */

struct signal { double hz, cn0, tone_hz, deviation_hz; };
struct band { char mode[16]; int count; struct signal signals[MAX_SIGNALS]; };
struct player { _Atomic double centre_hz, rate_hz, gain_cut_db; double due; uint64_t position; unsigned seed; };

static float sine[1 << TABLE_BITS];
static int8_t *noise; /* in quarter counts */

static void read_band(struct band *band)
{
    const char *path = getenv("FAKE_SDR_BAND");
    FILE *file = path ? fopen(path, "r") : NULL;
    band->count = 0;
    if (!file || fscanf(file, "%15s", band->mode) != 1)
        strcpy(band->mode, "unplug");
    for (struct signal *s = band->signals; file && band->count < MAX_SIGNALS
         && fscanf(file, "%lf %lf %lf %lf", &s->hz, &s->cn0, &s->tone_hz, &s->deviation_hz) == 4; s++)
        band->count++;
    if (file)
        fclose(file);
}

static int mode_is(const char *mode)
{
    struct band band;
    read_band(&band);
    return !strcmp(band.mode, mode);
}

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec / 1e9;
}

static void start_playing(struct player *player)
{
    if (!noise) {
        uint64_t state = 1;
        noise = malloc(2 * NOISE_SAMPLES);
        for (int n = 0; n < 2 * NOISE_SAMPLES; n++) {
            state ^= state << 13, state ^= state >> 7, state ^= state << 17;
            /* The sum of eight random bytes is near enough to Gaussian. */
            uint64_t pairs = (state & 0x00FF00FF00FF00FF) + ((state >> 8) & 0x00FF00FF00FF00FF);
            noise[n] = (int8_t)lrintf(((int)((pairs * 0x0001000100010001) >> 48) - 1020) * (4 * NOISE_COUNTS / 209));
        }
        for (int n = 0; n < 1 << TABLE_BITS; n++)
            sine[n] = sin(2 * M_PI * n / (1 << TABLE_BITS));
    }
    player->due = now();
}

static uint32_t turns(double cycles) { return (uint32_t)(int64_t)((cycles - floor(cycles)) * 4294967296.0); }

static void add_signal(const struct signal *s, double offset_hz, double rate_hz, uint64_t position, float *iq, int samples)
{
    float amplitude = NOISE_COUNTS * sqrt(2 * pow(10, s->cn0 / 10) / rate_hz);
    float index = s->tone_hz > 0 ? s->deviation_hz / s->tone_hz / (2 * M_PI) * (1 << 20) : 0;
    uint32_t step = turns(offset_hz / rate_hz), phase = step * position, tone_step = turns(s->tone_hz / rate_hz), tone = tone_step * position;
    for (int n = 0; n < samples; n++, phase += step, tone += tone_step) {
        uint32_t total = phase + ((uint32_t)(int32_t)(index * sine[tone >> (32 - TABLE_BITS)]) << 12);
        iq[2 * n] += amplitude * sine[(total + (1u << 30)) >> (32 - TABLE_BITS)];
        iq[2 * n + 1] += amplitude * sine[total >> (32 - TABLE_BITS)];
    }
}

/*
 * Fills a block at the tuning in force when it starts, and returns when it would have ended: so, as on a real radio,
 * a block that arrives after a retune can be from before it. Returns 1, or 0 if stalled, or -1 if unplugged.
 */
static int play(struct player *player, uint8_t *block, int samples, int is_signed)
{
    static float iq[2 * MAX_BLOCK];
    struct band band;
    double rate_hz = player->rate_hz, centre_hz = player->centre_hz;
    read_band(&band);
    if (!strcmp(band.mode, "unplug"))
        return -1;
    if (!strcmp(band.mode, "stall") || (!strcmp(band.mode, "overflow") && rand_r(&player->seed) % 16 == 0)) {
        usleep(10000);
        player->position += (now() - player->due) * rate_hz;
        player->due = now();
        return 0;
    }

    const int8_t *hiss = noise + 2 * (rand_r(&player->seed) % (NOISE_SAMPLES - samples));
    for (int n = 0; n < 2 * samples; n++)
        iq[n] = hiss[n] * 0.25f;
    for (int i = 0; i < band.count && strcmp(band.mode, "unlocked"); i++)
        if (fabs(band.signals[i].hz - centre_hz) < rate_hz / 2)
            add_signal(&band.signals[i], band.signals[i].hz - centre_hz, rate_hz, player->position, iq, samples);

    float gain = !strcmp(band.mode, "dead") ? 0 : !strcmp(band.mode, "clip") ? 20
        : (!strcmp(band.mode, "loud") ? 16 : 1) * pow(10, -player->gain_cut_db / 20);
    for (int n = 0; n < 2 * samples; n++) {
        int level = (int)(gain * iq[n] + 128.6f); /* with a DC offset */
        block[n] = (level < 0 ? 0 : level > 255 ? 255 : level) ^ (is_signed ? 0x80 : 0);
    }

    /* On a host too busy to keep up, samples are lost, as they would be. */
    player->position += samples;
    player->due = fmax(player->due + samples / rate_hz, now() - 0.02);
    usleep(fmax(0, player->due - now()) * 1e6);
    return 1;
}
