#pragma once

#include "arcfold/result.hpp"
#include "report/scene/scene.hpp"

namespace arcfold::report {

/// Adds a portrait's box, basins, flow, nullclines and orbits, in the order in which they cover each other.
void add_portrait(Scene& scene, const Result& result);

}  // namespace arcfold::report
