// Computes terms on plain values, for all that is not a node's tick: parameters, scenarios, properties and proofs.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/language/syntax.h"

namespace perdix::language {

using Bindings = std::map<std::string, Value>;

/// Unset if the calculation fails, or the operands have the wrong types.
std::optional<Value> operate(Operator op, std::vector<Value> operands);

/// Unset if the term has a variable that is not bound, or an operation gives nothing.
std::optional<Value> evaluate(const Term& term, const Bindings& bindings = {});

/// Binds the term's free variables as they must be if it has the value. False if it cannot have it. A calculation is
/// taken to fit any value.
bool unify(const Term& term, const Value& value, Bindings& bindings);

}  // namespace perdix::language
