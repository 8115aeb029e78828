#include "passband.h"
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The filter meets the measured floor at as many points as it has taps, 50 kHz apart. */
enum { TAPS = 48, PIECE = 1024 };
static const double RATE_MHZ = 2.4;

static const struct { double mhz, db; } FLOOR[] = {
    { -1.2, -13.9 }, { -1.1, -9.3 }, { -1.0, -3.6 }, { -0.9, -0.5 }, { -0.75, 0.7 }, { -0.4, 0 },
    { 0, 0 }, { 0.4, -0.7 }, { 0.9, 0.6 }, { 1.0, -0.7 }, { 1.1, -6.7 }, { 1.2, -12.9 },
};

struct passband { float complex taps[TAPS]; float i[TAPS + PIECE], q[TAPS + PIECE]; };

/* The measured floor includes the converter's noise, which is added later. */
static double response_at(double mhz)
{
    int above = 1;
    while (FLOOR[above].mhz < mhz)
        above++;
    double share = (mhz - FLOOR[above - 1].mhz) / (FLOOR[above].mhz - FLOOR[above - 1].mhz);
    return sqrt(pow(10, ((1 - share) * FLOOR[above - 1].db + share * FLOOR[above].db) / 10) - CONVERTER_NOISE);
}

struct passband *passband_new(void)
{
    struct passband *passband = calloc(1, sizeof *passband);
    for (int tap = 0; tap < TAPS; tap++)
        for (int point = -TAPS / 2; point < TAPS / 2; point++)
            passband->taps[tap] += response_at(RATE_MHZ * point / TAPS) * cexp(2 * M_PI * I * point * (tap - TAPS / 2) / TAPS) / TAPS;
    return passband;
}

/* I and Q are kept apart and a piece is short, so that the compiler's vectors run from the cache. */
void passband_apply(struct passband *passband, float *iq, int samples)
{
    for (int count; (count = samples < PIECE ? samples : PIECE) > 0; samples -= count, iq += 2 * count) {
        float i[PIECE] = { 0 }, q[PIECE] = { 0 };
        for (int n = 0; n < count; n++)
            passband->i[TAPS + n] = iq[2 * n], passband->q[TAPS + n] = iq[2 * n + 1];
        for (int tap = 0; tap < TAPS; tap++) {
            float re = crealf(passband->taps[tap]), im = cimagf(passband->taps[tap]);
            const float *past_i = passband->i + TAPS - tap, *past_q = passband->q + TAPS - tap;
            for (int n = 0; n < count; n++) {
                i[n] += re * past_i[n] - im * past_q[n];
                q[n] += re * past_q[n] + im * past_i[n];
            }
        }
        for (int n = 0; n < count; n++)
            iq[2 * n] = i[n], iq[2 * n + 1] = q[n];
        memmove(passband->i, passband->i + count, TAPS * sizeof(float));
        memmove(passband->q, passband->q + count, TAPS * sizeof(float));
    }
}
