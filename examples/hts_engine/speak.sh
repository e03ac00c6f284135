#!/bin/sh
# Exports the English voice, and has hts_engine speak a sentence into FOLDER/speech.wav.
#     sh examples/hts_engine/speak.sh FOLDER ["Some text."]
# Needs Debian's htsengine.
set -eu
folder=${1:?give a folder to write to}
mkdir -p "$folder"

paluku export htsvoice -v en -o "$folder/en.htsvoice"
paluku text --show labels "${2:-This voice was trained without HTK.}" > "$folder/speech.lab"
hts_engine -m "$folder/en.htsvoice" -ow "$folder/speech.wav" "$folder/speech.lab"
