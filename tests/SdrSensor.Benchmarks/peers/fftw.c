/* Prints how many million samples a CPU second one single-precision FFTW pass handles at 16,384 points. */
#include <fftw3.h>
#include <stdio.h>
#include <time.h>

int main(void)
{
    enum { N = 16384, PASSES = 50000 };
    fftwf_complex *in = fftwf_alloc_complex(N), *out = fftwf_alloc_complex(N);
    fftwf_plan plan = fftwf_plan_dft_1d(N, in, out, FFTW_FORWARD, FFTW_MEASURE);
    for (int n = 0; n < N; n++)
        in[n][0] = n % 7, in[n][1] = n % 5;
    clock_t start = clock();
    for (int pass = 0; pass < PASSES; pass++)
        fftwf_execute(plan);
    printf("%f\n", (double)N * PASSES / 1e6 / ((double)(clock() - start) / CLOCKS_PER_SEC));
}
