/* The passband of a real RTL-SDR at 2.4 MS/s, as a filter. At another rate it keeps its shape across the view. */
#pragma once

/* The converter's flat noise comes after the filter. This is its power over that of the noise before it, at the default gain. */
#define CONVERTER_NOISE 0.01

struct passband *passband_new(void);

/* Filters in place, carrying on from the last call. */
void passband_apply(struct passband *passband, float *iq, int samples);
