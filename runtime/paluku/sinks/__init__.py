"""Where speech goes: a WAV file, standard output or a sound device."""
