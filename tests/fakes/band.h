/*
 * The band that every stand-in plays, in real time. The file named by FAKE_SDR_BAND is read again for each block, so
 * a test can change it while the radio runs:
 *
 *   MODE RATE_FACTOR LATE_MS STUCK_HZ CARRIED_HZ HAS_PASSBAND CALLS_ONE_IN REQUESTS_ONE_IN
 *   FREQUENCY_HZ CN0_DBHZ TONE_HZ DEVIATION_HZ      one line a signal; a tone of 0 is a CW
 *
 * MODE is ok, stall, unplug, overflow, loud (clips until the gain is lowered), clip (clips at any gain), dead,
 * unlocked, hang or refuse (a retune fails). The true sample rate is RATE_FACTOR times the one set. A retune takes
 * effect LATE_MS late. Unless STUCK_HZ is 0, the radio stays there whatever it is told. Unless CARRIED_HZ is 0, no more
 * samples than that come in a second.
 *
 * The last three are an RTL-SDR's. HAS_PASSBAND gives it a real stick's. A USB request fails in one of CALLS_ONE_IN calls
 * to the tuner, and so does one of REQUESTS_ONE_IN requests of any kind; 0 is never. FAKE_SDR_SEED seeds both.
 *
 * What the hardware is set to is added, a line at a time, to the file named by FAKE_SDR_JOURNAL.
 */
#pragma once
#include "passband.h"
#include <pthread.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_BLOCK = 1 << 17, SETTINGS_KEPT = 256 };

struct setting { double from_s, centre_hz, gain_db; };

/* A receiver. Each sample has the tuning and gain of the moment when it was taken, however late it is fetched. */
struct player {
    pthread_mutex_t lock;
    struct setting settings[SETTINGS_KEPT];
    unsigned changes;
    double rate_hz, filter_hz; /* a filter of 0 is as wide as the rate */
    double next_s;             /* when the next sample is taken */
    struct passband *passband; /* null where none has been measured */
    uint64_t position, random;
    float iq[2 * MAX_BLOCK];   /* the last block, in counts of an 8-bit converter */
};

enum played { UNPLUGGED, NOT_YET, LOST, PLAYED };

double now_s(void);
void sleep_until(double when_s);
int mode_is(const char *mode);

struct failures { int calls_one_in, requests_one_in; };
struct failures failures_now(void);

/* True once in so many times at random, and never for 0. */
int one_in(int times);

void journal(const char *format, ...) __attribute__((format(printf, 1, 2)));

void player_init(struct player *player, double rate_hz);
void player_tune(struct player *player, double centre_hz);

/* At 0 dB the noise is 5 counts rms in I and in Q. */
void player_set_gain(struct player *player, double gain_db);

/* Plays the next block if it has ended by now, or else says in ends_s when to ask again. It starts no earlier than room_since_s. */
enum played player_play(struct player *player, int samples, double room_since_s, double *ends_s);

/* The last block as bytes, with a DC offset. */
void player_bytes(const struct player *player, uint8_t *bytes, int samples, int is_signed);

#ifdef __cplusplus
}
#endif
