/* Streaming sample-rate conversion by a Hann-windowed sinc. */
#include <math.h>
#include <string.h>

#include "paluku.h"
#include "vector.h"

#define CROSSINGS 12 /* of the sinc, on each side */
#define STEPS 64     /* table entries for each crossing */
#define HISTORY 512  /* holds the kernel at the largest ratio of rates */

struct paluku_resampler {
    float kernel[CROSSINGS * STEPS + 2];
    float history[HISTORY];
    float cutoff; /* as a part of the input's bandwidth */
    uint32_t from_rate, to_rate, reach, newest;
    uint32_t due; /* the next output is due / to_rate input samples away */
};

size_t paluku_resampler_size(void) { return sizeof(paluku_resampler); }

int paluku_resampler_start(paluku_resampler *r, uint32_t from_rate, uint32_t to_rate) {
    if (from_rate < 8000 || to_rate < 8000 || from_rate > 96000 || to_rate > 96000)
        return PALUKU_ERROR_ARGUMENT;
    memset(r, 0, sizeof *r);
    r->from_rate = from_rate, r->to_rate = to_rate;
    r->cutoff = 0.92f * clamp((float)to_rate / (float)from_rate, 0, 1);
    r->reach = (uint32_t)(CROSSINGS / r->cutoff) + 1;
    r->kernel[0] = r->cutoff;
    for (int i = 1; i < CROSSINGS * STEPS; i++) {
        const float x = PI * (float)i / STEPS;
        r->kernel[i] = r->cutoff * sinf(x) / x * (0.5f + 0.5f * cosf(x / CROSSINGS));
    }
    return PALUKU_OK;
}

static int16_t interpolate(const paluku_resampler *r) {
    const float age_of_output = (float)r->reach - (float)r->due / (float)r->to_rate;
    float sum = 0;
    for (uint32_t age = 0; age <= 2 * r->reach; age++) {
        const float at = clamp(fabsf((float)age - age_of_output) * r->cutoff, 0, CROSSINGS) * STEPS;
        const float *entry = r->kernel + (int)at;
        const float weight = entry[0] + (entry[1] - entry[0]) * (at - (float)(int)at);
        sum += weight * r->history[(r->newest - age) % HISTORY];
    }
    return (int16_t)clamp(sum, -32767, 32767);
}

size_t paluku_resample(paluku_resampler *r, const int16_t *in, size_t count, int16_t *out) {
    size_t written = 0;
    for (size_t i = 0; i < count; i++) {
        r->history[++r->newest % HISTORY] = in[i];
        for (; r->due < r->to_rate; r->due += r->from_rate) out[written++] = interpolate(r);
        r->due -= r->to_rate;
    }
    return written;
}
