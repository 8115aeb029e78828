#include "band.h"
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MAX_SIGNALS = 256, TABLE_BITS = 12, NOISE_SAMPLES = 1 << 20 };
static const float NOISE_COUNTS = 5;
static const double PAUSE_S = 0.01;

struct signal { double hz, cn0, tone_hz, deviation_hz; };
struct band {
    char mode[16];
    double rate_factor, late_ms, stuck_hz, carried_hz;
    int has_passband, count;
    struct failures failures;
    struct signal signals[MAX_SIGNALS];
};

static float sine[1 << TABLE_BITS];
static int8_t noise[2 * NOISE_SAMPLES]; /* in quarter counts */
static int8_t signs[2 * NOISE_SAMPLES];

static void read_band(struct band *band)
{
    const char *path = getenv("FAKE_SDR_BAND");
    FILE *file = path ? fopen(path, "r") : NULL;
    band->count = 0;
    if (!file || fscanf(file, "%15s %lf %lf %lf %lf %d %d %d", band->mode, &band->rate_factor, &band->late_ms, &band->stuck_hz,
            &band->carried_hz, &band->has_passband, &band->failures.calls_one_in, &band->failures.requests_one_in) != 8)
        *band = (struct band){ .mode = "unplug", .rate_factor = 1 };
    for (struct signal *s = band->signals; file && band->count < MAX_SIGNALS
         && fscanf(file, "%lf %lf %lf %lf", &s->hz, &s->cn0, &s->tone_hz, &s->deviation_hz) == 4; s++)
        band->count++;
    if (file)
        fclose(file);
}

int mode_is(const char *mode)
{
    struct band band;
    read_band(&band);
    return !strcmp(band.mode, mode);
}

struct failures failures_now(void)
{
    struct band band;
    read_band(&band);
    return band.failures;
}

void journal(const char *format, ...)
{
    const char *path = getenv("FAKE_SDR_JOURNAL");
    FILE *file = path ? fopen(path, "a") : NULL;
    if (!file)
        return;
    va_list values;
    va_start(values, format);
    vfprintf(file, format, values);
    va_end(values);
    fputc('\n', file);
    fclose(file);
}

double now_s(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec / 1e9;
}

void sleep_until(double when_s)
{
    for (double left_s; (left_s = when_s - now_s()) > 0;)
        usleep(ceil(left_s * 1e6));
}

/* SplitMix64 */
static uint64_t draw(uint64_t *state)
{
    uint64_t z = *state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

int one_in(int times)
{
    static uint64_t state;
    state = state ?: strtoull(getenv("FAKE_SDR_SEED") ?: "1", NULL, 10);
    return times > 0 && draw(&state) % times == 0;
}

static void fill_tables(void)
{
    uint64_t state = 0;
    for (int n = 0; n < 2 * NOISE_SAMPLES; n++) {
        /* The sum of eight random bytes is near enough to Gaussian. */
        uint64_t bytes = draw(&state), pairs = (bytes & 0x00FF00FF00FF00FF) + ((bytes >> 8) & 0x00FF00FF00FF00FF);
        noise[n] = (int8_t)lrintf(((int)((pairs * 0x0001000100010001) >> 48) - 1020) * (4 * NOISE_COUNTS / 209));
        signs[n] = draw(&state) & 1 ? 1 : -1;
    }
    for (int n = 0; n < 1 << TABLE_BITS; n++)
        sine[n] = sin(2 * M_PI * n / (1 << TABLE_BITS));
}

void player_init(struct player *player, double rate_hz)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    memset(player, 0, sizeof *player);
    pthread_mutex_init(&player->lock, NULL);
    player->rate_hz = rate_hz;
    player->random = 1;
}

/* A NaN keeps what was there. */
static void change(struct player *player, double from_s, double centre_hz, double gain_db)
{
    pthread_mutex_lock(&player->lock);
    struct setting last = player->settings[player->changes++ % SETTINGS_KEPT];
    player->settings[player->changes % SETTINGS_KEPT] = (struct setting){
        fmax(from_s, last.from_s), isnan(centre_hz) ? last.centre_hz : centre_hz, isnan(gain_db) ? last.gain_db : gain_db };
    pthread_mutex_unlock(&player->lock);
}

void player_tune(struct player *player, double centre_hz)
{
    struct band band;
    read_band(&band);
    change(player, now_s() + band.late_ms / 1000, centre_hz, NAN);
}

void player_set_gain(struct player *player, double gain_db) { change(player, now_s(), NAN, gain_db); }

static struct setting setting_at(struct player *player, double when_s, double *until_s)
{
    pthread_mutex_lock(&player->lock);
    unsigned i = player->changes;
    for (*until_s = INFINITY; i > 0 && player->changes - i < SETTINGS_KEPT - 1 && player->settings[i % SETTINGS_KEPT].from_s > when_s; i--)
        *until_s = player->settings[i % SETTINGS_KEPT].from_s;
    struct setting found = player->settings[i % SETTINGS_KEPT];
    pthread_mutex_unlock(&player->lock);
    return found;
}

/*
 * Fresh noise is too dear at 20 MS/s, and pieces of one table will not do: where two overlap, a dwell averages the same
 * noise twice, and its spectrum has peaks that pass for weak lines. Signs from another place make every piece new.
 * What was there is first multiplied by kept.
 */
static void add_noise(struct player *player, float kept, float amplitude, float *restrict iq, int samples)
{
    const int8_t *hiss = noise + draw(&player->random) % (2 * (NOISE_SAMPLES - samples));
    const int8_t *sign = signs + draw(&player->random) % (2 * (NOISE_SAMPLES - samples));
    for (int n = 0; n < 2 * samples; n++)
        iq[n] = kept * iq[n] + hiss[n] * sign[n] * (0.25f * amplitude);
}

static uint32_t turns(double cycles) { return (uint32_t)(int64_t)((cycles - floor(cycles)) * 4294967296.0); }

static void add_signal(const struct signal *s, double offset_hz, double rate_hz, uint64_t position, float *restrict iq, int samples)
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

static void render(struct player *player, const struct band *band, struct setting setting, double rate_hz, float *iq, int samples)
{
    double centre_hz = band->stuck_hz > 0 ? band->stuck_hz : setting.centre_hz;
    double width_hz = player->filter_hz > 0 ? fmin(player->filter_hz, rate_hz) : rate_hz;
    add_noise(player, 0, 1, iq, samples);
    for (int i = 0; i < band->count && strcmp(band->mode, "unlocked"); i++)
        if (fabs(band->signals[i].hz - centre_hz) < width_hz / 2)
            add_signal(&band->signals[i], band->signals[i].hz - centre_hz, rate_hz, player->position, iq, samples);

    float gain = !strcmp(band->mode, "dead") ? 0 : !strcmp(band->mode, "clip") ? 20
        : (!strcmp(band->mode, "loud") ? 16 : 1) * pow(10, setting.gain_db / 20);
    if (band->has_passband && player->passband && gain > 0) {
        passband_apply(player->passband, iq, samples);
        add_noise(player, gain, sqrt(CONVERTER_NOISE), iq, samples);
    } else {
        for (int n = 0; gain != 1 && n < 2 * samples; n++)
            iq[n] *= gain;
    }
    player->position += samples;
}

enum played player_play(struct player *player, int samples, double room_since_s, double *ends_s)
{
    struct band band;
    read_band(&band);
    if (!strcmp(band.mode, "unplug"))
        return UNPLUGGED;
    if (!strcmp(band.mode, "stall"))
        player->next_s = now_s() + PAUSE_S;

    /* A host too busy to make room loses time, but the signals keep their phase: a test's verdicts must not hang on the load. */
    double rate_hz = fmin(player->rate_hz * band.rate_factor, band.carried_hz > 0 ? band.carried_hz : INFINITY);
    player->next_s = fmax(player->next_s, room_since_s);
    *ends_s = player->next_s + samples / rate_hz;
    if (*ends_s > now_s())
        return NOT_YET;

    if (!strcmp(band.mode, "overflow") && draw(&player->random) % 16 == 0) {
        player->next_s += PAUSE_S;
        player->position += PAUSE_S * rate_hz;
        return LOST;
    }

    for (int done = 0, count; done < samples; done += count) {
        double from_s = player->next_s + done / rate_hz, until_s;
        struct setting setting = setting_at(player, from_s, &until_s);
        count = fmin(samples - done, fmax(1, ceil((until_s - from_s) * rate_hz)));
        render(player, &band, setting, rate_hz, player->iq + 2 * done, count);
    }
    player->next_s = *ends_s;
    return PLAYED;
}

void player_bytes(const struct player *player, uint8_t *restrict bytes, int samples, int is_signed)
{
    const float *iq = player->iq;
    uint8_t flip = is_signed ? 0x80 : 0;
    for (int n = 0; n < 2 * samples; n++) {
        int level = (int)(iq[n] + 128.6f);
        bytes[n] = (level < 0 ? 0 : level > 255 ? 255 : level) ^ flip;
    }
}
