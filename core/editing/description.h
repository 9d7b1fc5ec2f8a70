// What an editor says about a name.
#pragma once

#include "core/analysis/analyses.h"
#include "core/editing/mentions.h"

namespace perdix::editing {

/// `tally(id, n)`, with the names of the attributes.
std::string signatureText(const Relation& relation);
/// `range(low, high, n)`.
std::string signatureText(BuiltIn builtIn);
/// `min(a, b)`.
std::string signatureText(Operator function);

/// A few lines, with code in backticks. For a relation they give its attributes and their types, where its facts come
/// from, how long they last, and its dependencies.
std::string describe(const Analyses& analyses, const Referent& referent);

}  // namespace perdix::editing
