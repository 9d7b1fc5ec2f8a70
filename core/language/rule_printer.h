#pragma once

#include <string>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::language {

/// A rule in pieces, so that the caller can break its lines.
struct RuleText {
    /// With the arrow, if there is a body.
    std::string head;
    std::vector<std::string> body;
};

RuleText compactText(const Rule& rule);
/// For a rule of a component.
RuleText explicitText(const CheckedProgram& program, ComponentId component, const Rule& rule);

/// Lines break after the arrow and after commas, where they do not end the statement.
std::string wrapped(const RuleText& rule);

/// `(a, b)`.
std::string argumentList(const std::vector<Term>& arguments);

}  // namespace perdix::language
