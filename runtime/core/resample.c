/* Streaming sample-rate conversion by a Hann-windowed sinc. */
#include <math.h>
#include <string.h>

#include "paluku.h"
#include "vector.h"

#define CROSSINGS 12 /* of the sinc, on each side */
#define STEPS 64     /* phases for each crossing; outputs between two are interpolated */
#define HISTORY 320  /* holds the kernel at the largest ratio of rates */
#define TABLE 2400   /* holds (phases + 1) * taps at any ratio */

struct paluku_resampler {
    float kernels[TABLE];       /* [phase][tap] */
    float history[2 * HISTORY]; /* a ring of `taps`, twice over, so that it reads in one piece */
    uint32_t from_rate, to_rate, phases, taps, oldest;
    uint32_t due; /* the next output is due / to_rate input samples away */
};

size_t paluku_resampler_size(void) { return sizeof(paluku_resampler); }

int paluku_resampler_start(paluku_resampler *r, uint32_t from_rate, uint32_t to_rate) {
    if (from_rate < 8000 || to_rate < 8000 || from_rate > 96000 || to_rate > 96000)
        return PALUKU_ERROR_ARGUMENT;
    memset(r, 0, sizeof *r);
    r->from_rate = from_rate, r->to_rate = to_rate;
    const float cutoff = 0.92f * clamp((float)to_rate / (float)from_rate, 0, 1); /* of the input's band */
    const uint32_t reach = (uint32_t)(CROSSINGS / cutoff) + 1;
    r->phases = (uint32_t)(STEPS * cutoff) + 1, r->taps = VECTORS(2 * reach + 1) * LANES;
    for (uint32_t i = 0; i < (r->phases + 1) * r->taps; i++) {
        const float age = (float)(r->taps - 1 - i % r->taps) + (float)(i / r->taps) / (float)r->phases;
        const float x = PI * cutoff * clamp(fabsf(age - (float)reach), 1e-6f, CROSSINGS / cutoff);
        r->kernels[i] = cutoff * sinf(x) / x * (0.5f + 0.5f * cosf(x / CROSSINGS));
    }
    return PALUKU_OK;
}

KERNEL void resample_block_kernel(paluku_resampler *r, const int16_t *in, size_t count, int16_t **out) {
    const float phases_per_unit = (float)r->phases / (float)r->to_rate;
    for (size_t i = 0; i < count; i++) {
        r->history[r->oldest] = r->history[r->oldest + r->taps] = in[i];
        if (++r->oldest == r->taps) r->oldest = 0;
        for (; r->due < r->to_rate; r->due += r->from_rate) {
            const float at = (float)r->due * phases_per_unit;
            const uint32_t phase = (uint32_t)at, vectors = r->taps / LANES;
            const vector *kernel = (const vector *)r->kernels + phase * vectors;
            const vector *past = (const vector *)(r->history + r->oldest);
            vector sum = SPLAT(0.0f), next = SPLAT(0.0f);
            for (size_t v = 0; v < vectors; v++) sum += kernel[v] * past[v], next += kernel[vectors + v] * past[v];
            sum += (next - sum) * (at - (float)phase);
            *(*out)++ = (int16_t)clamp(vector_sum(&sum), -32767, 32767);
        }
        r->due -= r->to_rate;
    }
}
DISPATCHED(resample_block, (paluku_resampler * r, const int16_t *in, size_t count, int16_t **out), (r, in, count, out))

size_t paluku_resample(paluku_resampler *r, const int16_t *in, size_t count, int16_t *out) {
    int16_t *end = out;
    resample_block(r, in, count, &end);
    return (size_t)(end - out);
}
