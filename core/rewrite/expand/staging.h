// A message that must wait, or travel in parts, is first derived as local facts that end with its destination.
#pragma once

#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {

/// The same-tick rule for `name(…, destination)`, from a message rule without a seal.
Rule stagedAs(Rule message, const std::string& name);

/// For a rule with a seal: the rules for `heads(a, to)`, one fact for each bundle, and for `rows(y, a, to)`, one for
/// each sealed fact. `a` is the head's other arguments, and `y` the sealed columns.
std::vector<Rule> stagedSeal(const Rule& message, const std::string& heads, const std::string& rows);

/// Binds `${x}` to a sealed relation's columns outside the seal, and `${y}` to those within.
void bindSealed(RuleWriter& writer, const Relation& relation);

/// Sends the bundles that `${freeHeads}` and `${freeRows}` describe. Bundles with equal heads become one, as if they
/// had arrived in one tick.
void writeSealing(RuleWriter& writer, const Relation& relation, Section& section);

}  // namespace perdix::rewrite
