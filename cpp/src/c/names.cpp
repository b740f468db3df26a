// Versions and the names of codes.
#include "phasefit/phasefit.h"

int phasefit_api_version() noexcept { return PHASEFIT_API_VERSION; }

const char* phasefit_version() noexcept { return PHASEFIT_VERSION; }

const char* phasefit_status_name(int status) noexcept {
#define PHASEFIT_NAME(code) \
  case PHASEFIT_##code:     \
    return #code
  switch (status) {
    PHASEFIT_NAME(OK);
    PHASEFIT_NAME(ADJUSTED);
    PHASEFIT_NAME(NOT_FINITE);
    PHASEFIT_NAME(NOT_POSITIVE);
    PHASEFIT_NAME(IMPOSSIBLE);
    PHASEFIT_NAME(DEGENERATE);
    PHASEFIT_NAME(TOO_MANY_PHASES);
    PHASEFIT_NAME(OUT_OF_RANGE);
    PHASEFIT_NAME(UNDEFINED);
    PHASEFIT_NAME(NULL_POINTER);
    PHASEFIT_NAME(INVALID_OPTIONS);
    PHASEFIT_NAME(INVALID_LAW);
    PHASEFIT_NAME(UNSEEDED);
    PHASEFIT_NAME(OVERLAP);
    PHASEFIT_NAME(INVALID_ISA);
  }
#undef PHASEFIT_NAME
  return "UNKNOWN";
}
