#!/bin/sh
# Compiles four prompts into a Cortex-M4F program and runs it in QEMU, which writes speech.raw.
#     sh examples/device/run.sh FOLDER
# Needs cmake, gcc-arm-none-eabi, libnewlib-arm-none-eabi and qemu-system-arm.
set -eu
folder=${1:?give a folder to export to}

paluku export c -v en --small --prompts "$(dirname "$0")/prompts.txt" -o "$folder"
cd "$folder"
cmake -B m4 -DCMAKE_TOOLCHAIN_FILE=mps2/toolchain.cmake
cmake --build m4
qemu-system-arm -M mps2-an386 -nographic -semihosting -icount shift=0 -kernel m4/example
echo "To listen: aplay -f S16_LE -r 16000 $folder/speech.raw"
