// Follows rules and relations through steps, by their uids.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::teaching {

/// The first of the rule, the rule that it is a half or a copy of, and so on, that is among these.
std::optional<RuleUid> ancestorAmong(const std::set<RuleUid>& rules, const CheckedProgram& program, RuleUid rule);

/// The rule with this uid, or the halves that it has been split into.
std::vector<RuleRef> rulesFrom(RuleUid rule, const CheckedProgram& program);
/// What has become of some rules of one program in a program that further steps have made of it.
std::vector<RuleRef> rulesLater(const std::vector<RuleRef>& rules, const CheckedProgram& earlier,
                                const CheckedProgram& later);

/// The relation whose facts a generated one holds, or else the relation itself. The result of a split rule's join
/// counts as the user's own.
RelationUid writtenRelationOf(const CheckedProgram& program, RelationUid relation);
/// Null if the program has none with this uid.
const Relation* findRelation(const CheckedProgram& program, RelationUid relation);
const Rule* findRule(const CheckedProgram& program, RuleUid rule);

}  // namespace perdix::teaching
