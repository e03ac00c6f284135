#include "formants.h"

#include <math.h>
#include <string.h>

#define LEAST_HZ 30.0f /* of a frequency or a bandwidth */

static uint32_t lattice_order(const paluku_voice *voice) {
    return voice->excitation == EXCITATION_LPC ? voice->streams[NOISE].size - 1 : 0;
}

void formants_start(formant_filter *filter, const paluku_voice *voice) {
    memset(filter, 0, sizeof *filter);
    filter->voice = voice;
}

void formants_aim(formant_filter *filter, const float *formants, const float *source, float shift,
                  uint32_t samples) {
    const paluku_voice *voice = filter->voice;
    const float rate = (float)voice->info.sample_rate, per_sample = 1 / (float)samples;
    for (uint32_t i = 0; i < FORMANTS + voice->higher_formant_count; i++) {
        const bool moves = i < FORMANTS;
        if (!moves && filter->aimed) break;
        /* The higher formants only level the spectrum, which they would not do if shifted. */
        const float hz = moves ? shift * formants[i] : voice->higher_formants[2 * (i - FORMANTS)];
        const float width_hz = moves ? formants[FORMANTS + i] : voice->higher_formants[2 * (i - FORMANTS) + 1];
        const float radius = expf(-PI * clamp(width_hz, LEAST_HZ, rate) / rate);
        const float a1 = 2 * radius * cosf(2 * PI * clamp(hz, LEAST_HZ, rate / 2) / rate);
        resonator *r = &filter->resonators[i];
        if (!filter->aimed) r->a1 = a1, r->a2 = -radius * radius;
        /* The stable (a1, a2) form a triangle, so the straight way between two is stable too. */
        r->a1_step = (a1 - r->a1) * per_sample, r->a2_step = (-radius * radius - r->a2) * per_sample;
    }
    for (uint32_t i = 0; i < lattice_order(voice); i++) /* k = tanh(ratio / 2) */
        filter->reflections[i] = 1 - 2 / (1 + expf(clamp(source[1 + i], -8, 8)));
    const float log_gain = clamp(source[0], -20, 20);
    if (!filter->aimed) filter->log_gain = log_gain;
    filter->log_gain_step = (log_gain - filter->log_gain) * per_sample;
    filter->aimed = true;
}

KERNEL void formants_run_kernel(formant_filter *restrict filter, float *restrict signal, uint32_t count) {
    const uint32_t order = lattice_order(filter->voice);
    const float gain_step = expf(filter->log_gain_step);
    float gain = expf(filter->log_gain), *backward = filter->backward;
    filter->log_gain += (float)count * filter->log_gain_step;
    for (uint32_t t = 0; t < count; t++, gain *= gain_step) {
        float forward = signal[t] * gain + 1e-12f; /* never a denormal */
        for (uint32_t i = order; i-- > 0;) {
            forward -= filter->reflections[i] * backward[i];
            backward[i + 1] = backward[i] + filter->reflections[i] * forward;
        }
        signal[t] = backward[0] = forward;
    }
    /* From the highest down, so that no stage amplifies the rounding of a louder one. */
    for (uint32_t i = FORMANTS + filter->voice->higher_formant_count; i-- > 0;) {
        resonator r = filter->resonators[i];
        for (uint32_t t = 0; t < count; t++) {
            r.a1 += r.a1_step, r.a2 += r.a2_step;
            signal[t] = signal[t] + r.a2 * r.y2 + r.a1 * r.y1;
            r.y2 = r.y1, r.y1 = signal[t];
        }
        filter->resonators[i] = r;
    }
    /* Frozen frames are stable, but wild changes between them could still pump the states. */
    if (!(fabsf(filter->resonators[0].y1) < 1e12f)) {
        for (resonator *r = filter->resonators; r < filter->resonators + FORMANTS + MAX_HIGHER_FORMANTS; r++)
            r->y1 = r->y2 = 0;
        memset(filter->backward, 0, sizeof filter->backward);
        memset(signal, 0, count * sizeof *signal);
    }
}
DISPATCHED(formants_run, (formant_filter * filter, float *signal, uint32_t count), (filter, signal, count))
