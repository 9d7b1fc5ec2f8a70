#pragma once

#include <string>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/rewrite/step.h"

namespace perdix {

using Recipe = std::vector<Step>;

/// One step a line, with `#` comments.
Outcome<Recipe> parseRecipe(const SourcePtr& source);
std::string printRecipe(const Recipe& recipe);

}  // namespace perdix
