// Every C++ header. The C interface, which needs the library, is phasefit.h.
#pragma once

#include "phasefit/coxian.hpp"
#include "phasefit/ec.hpp"
#include "phasefit/erlang_mixture.hpp"
#include "phasefit/evaluation.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/law_moments.hpp"
#include "phasefit/minimal_aph.hpp"
#include "phasefit/options.hpp"
#include "phasefit/regions.hpp"
#include "phasefit/sample_arrays.hpp"
#include "phasefit/sample_moments.hpp"
#include "phasefit/sampler.hpp"
#include "phasefit/sensitivity.hpp"
#include "phasefit/status.hpp"
