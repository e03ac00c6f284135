/* The formant filter (Acero 1999): a cascade of resonators 1 / (1 - a1 z^-1 - a2 z^-2), for the
 * three formants of each frame and the voice's fixed higher ones. Before them come the gain and,
 * for the "lpc" excitation, an all-pole lattice that gives the source its colour. */
#ifndef PALUKU_FORMANTS_H
#define PALUKU_FORMANTS_H

#include "voice.h"

typedef struct {
    float a1, a2, a1_step, a2_step, y1, y2;
} resonator;

typedef struct {
    const paluku_voice *voice;
    resonator resonators[FORMANTS + MAX_HIGHER_FORMANTS];
    float reflections[MAX_STREAM_SIZE], backward[MAX_STREAM_SIZE];
    float log_gain, log_gain_step;
    bool aimed;
} formant_filter;

void formants_start(formant_filter *filter, const paluku_voice *voice);

/* `formants` is three frequencies, then their bandwidths, in Hz. `source` is the excitation's
 * parameters: the log gain, then any log-area ratios. `shift` multiplies every frequency. */
void formants_aim(formant_filter *filter, const float *formants, const float *source, float shift,
                  uint32_t samples);

void formants_run(formant_filter *filter, float *signal, uint32_t count);

#endif
