/* Speaks the host's command line, or else every prompt, and reports what that cost.
 * Under QEMU's `-icount shift=0`, a nanosecond is one instruction. */
#include "board.h"
#include "paluku_speaker.h"

#define BLOCK_SAMPLES 256

static uint64_t samples, nanoseconds, slowest_block;

static int speak(const char *text) {
    int16_t pcm[BLOCK_SAMPLES];
    uint64_t start = board_nanoseconds();
    int result = *text == '/' ? paluku_speaker_say_pronounced(text) : paluku_speaker_say(text);
    if (result > 0) board_print_figure("unreadable_characters", (uint64_t)result);
    while (result >= 0 && (result = paluku_speaker_read(pcm, BLOCK_SAMPLES)) > 0) {
        const uint64_t elapsed = board_nanoseconds() - start;
        samples += (uint64_t)result, nanoseconds += elapsed;
        if (elapsed > slowest_block) slowest_block = elapsed;
        board_play(pcm, (size_t)result);
        start = board_nanoseconds();
    }
    return result;
}

int main(void) {
    char line[1024];
    const char *text = board_argument(line, sizeof line);
    int error = text ? paluku_speaker_open() : PALUKU_ERROR_CAPACITY;
    if (!error) error = speak(text);
#if PALUKU_PROMPT_COUNT
    for (int i = 0; i < PALUKU_PROMPT_COUNT && !error && !*text; i++) error = speak(paluku_prompts[i]);
#endif
    if (error) {
        board_print(paluku_error_text(error)), board_print("\n");
        return 2;
    }
    board_print_figure("samples", samples);
    board_print_figure("nanoseconds", nanoseconds);
    board_print_figure("slowest_block_nanoseconds", slowest_block);
    board_print_figure("stack_bytes", board_stack_used());
    return 0;
}
