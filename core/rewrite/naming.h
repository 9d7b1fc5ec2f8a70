// Between the words of steps and the parts of a program.
#pragma once

#include "core/analysis/analyses.h"
#include "core/language/diagnostic.h"
#include "core/language/terms.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// `tally`, or `tally/2` if the component has several rules for it. Generated rules are not counted.
RuleName ruleNameOf(const CheckedProgram& program, RuleRef rule);
/// The shortest names for some of the user's rules of one component.
std::vector<RuleName> ruleNamesOf(const CheckedProgram& program, const std::vector<RuleRef>& rules);
/// A step can name only a key that is made from one attribute. It has no name for a batch, or for a hidden marker.
bool canBeNamed(const Key& key, const Analyses& analyses, ComponentId component);
KeyName keyNameOf(const CheckedProgram& program, const Key& key);
/// `value`, or `value % 10`.
std::string functionText(const CheckedProgram& program, const Key& key);
/// `put.value`, or `put: value % 10`.
std::string toString(const Key& key, const CheckedProgram& program);

/// "`tally`", or "the second rule for `tally`". A Datalog reader would take `tally/2` for an arity.
std::string inWords(const RuleName& name);
/// For a message to the user: a name in words, or "the forwarding of `vote`".
std::string mention(const CheckedProgram& program, RuleRef rule);
std::string mention(const CheckedProgram& program, const std::vector<RuleRef>& rules);

/// A split has no kind, and stays as it is.
Step withKind(Step step, std::optional<RewriteKind> kind);

/// These report what they cannot find.
std::optional<ComponentId> findComponent(const CheckedProgram& program, const StepWord& name, Diagnostics& errors);
std::vector<RuleRef> findRules(const CheckedProgram& program, ComponentId component, const RuleName& name,
                               Diagnostics& errors);
std::optional<Key> findKey(const CheckedProgram& program, ComponentId component, const KeyName& name,
                           Diagnostics& errors);

/// `to` and `teller` give `toTeller`.
std::string camelCase(const std::string& first, const std::string& second);
std::vector<std::string> attributeNames(const Relation& relation);

}  // namespace perdix::rewrite
