// Figures as JSON. docs/reference/evaluation.md has the fields.
#pragma once

#include <string>
#include <string_view>

#include "core/language/diagnostic.h"
#include "widgets/plot/figure.h"

namespace perdix::widgets {

/// Takes any text.
Outcome<Figure> figureFromJson(std::string_view text);
/// The numbers, marks and caveats that the figure shows, for a table that must agree with it.
std::string findingsAsJson(const Figure& figure);

}  // namespace perdix::widgets
