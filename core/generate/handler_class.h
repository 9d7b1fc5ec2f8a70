#pragma once

#include "core/generate/body_writer.h"

namespace perdix::generate {

/// The class of a component's handlers, while its parts are written.
class HandlerClass {
public:
    /// `rules` are all that it will have, so that it can name their constants before any of them is written.
    HandlerClass(ComponentSymbols& component, const std::vector<const engine::RulePlan*>& rules);

    /// `sourceOf` is asked about each scan. If it gives nothing, the scan is of one of the engine's tables.
    Dialect dialectFor(const engine::RulePlan& rule,
                       std::function<std::optional<RowSource>(const engine::Scan&)> sourceOf) const;

    /// These begin and end the function of a rule, which takes the blame if it passes a limit.
    void openRule(const std::string& signature);
    void closeRule(const engine::RulePlan& rule);

    /// Sends the rule's head. `seen` is a `Few` of the messages that have been sent, or empty if none can come twice.
    void writeSend(const engine::RulePlan& rule, BodyWriter& body, const std::string& seen);
    /// Writes the statement, and counts it as a fact of the rule, unless `seen` has had the head before.
    void writeConclusion(const engine::RulePlan& rule, BodyWriter& body, const std::string& seen,
                         const std::string& statement);

    /// Writes the whole class, and the function `makeHandlers`.
    void finish(CodeWriter& out) const;

    ComponentSymbols& symbols;
    /// The statements of the constructor, and the private members.
    CodeWriter constructor;
    CodeWriter members;

private:
    std::map<Address, std::string> addresses_;
};

/// `std::tuple<…>` of these kinds.
std::string tupleOf(const std::vector<TypeKind>& kinds);
std::string logStatement(RelationId relation, const std::vector<std::string>& cells);

}  // namespace perdix::generate
