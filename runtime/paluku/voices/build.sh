#!/bin/sh
# Trains the shipped voices into the current folder: build.sh DATA [en] [hi] [te]
set -eu
data=${1:?give the folder that holds the corpora}
shift
for language in ${*:-en hi te}; do
    case $language in
    en) paluku train "$data/arctic-slt" -o en-slt.paluku --language en --holdout 50 \
        --description "US English, female" \
        --credit "CMU ARCTIC, speaker slt; Carnegie Mellon University" ;;
    hi) paluku train "$data/iiith-hindi" -o hi-iiith.paluku --language hi --holdout 100 \
        --description "Hindi; no native speaker has judged it" \
        --credit "IIIT-H Indic Speech Databases; IIIT Hyderabad" ;;
    te) paluku train "$data/iiith-hindi" "$data/commonvoice-telugu" -o te-iiith.paluku \
        --language te --holdout 100,20 \
        --description "Telugu in the voice of a Hindi speaker, from an hour of Hindi and three \
minutes of another person's Telugu; no native speaker has judged it" \
        --credit "IIIT-H Indic Speech Databases; IIIT Hyderabad. Mozilla Common Voice (CC0)" ;;
    *) echo "no shipped voice for $language" >&2; exit 2 ;;
    esac
done
