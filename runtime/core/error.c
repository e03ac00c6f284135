#include "paluku.h"

const char *paluku_error_text(int error) {
    switch (error) {
    case PALUKU_OK: return "no error";
    case PALUKU_ERROR_FOREIGN: return "not a Paluku file of the expected kind";
    case PALUKU_ERROR_VERSION: return "the format version is newer than this build reads";
    case PALUKU_ERROR_DAMAGED: return "the file is damaged (a field is missing or out of range)";
    case PALUKU_ERROR_UNSUPPORTED: return "it uses an excitation, filter or model that this build lacks";
    case PALUKU_ERROR_TEXT: return "an unknown phone or letter, or malformed pronounced text";
    case PALUKU_ERROR_CAPACITY: return "the buffer is too small";
    case PALUKU_ERROR_ARGUMENT: return "an argument is out of range";
    default: return "unknown error";
    }
}
