// An edit of a source that mends one problem.
#pragma once

#include <string>
#include <vector>

#include "core/language/syntax.h"

namespace perdix::editing {

/// An empty range is an insertion.
struct Replacement {
    SourceRange range;
    std::string text;
};

struct Fix {
    /// What it does, as an order with names in backticks: "Keep `vote` with `.persist`".
    std::string title;
    /// They are in one file, and do not overlap.
    std::vector<Replacement> replacements;
    /// It changes no rule, and only says that the program is meant as it is.
    bool onlySilences = false;
};

/// They must not overlap.
std::string replaced(std::string_view text, std::vector<Replacement> replacements);
/// The text of the fix's file, after the fix.
std::string fixedText(const Fix& fix);

Replacement linesAfter(const SourceRange& statement, const std::string& lines);
/// The rule must have a body.
Replacement furtherLiteral(const Rule& rule, const std::string& literal);
/// Of each use of the name within the range.
Fix renaming(const SourceRange& within, const std::string& name, const std::string& to);
/// Adds `self(me)`. The rule must have a body.
Fix bindingOfMe(const Rule& rule);

}  // namespace perdix::editing
