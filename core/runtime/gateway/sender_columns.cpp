#include "core/runtime/gateway/sender_columns.h"

#include <algorithm>

#include "core/language/terms.h"

namespace perdix::runtime {
namespace {

bool overlap(const Names& one, const Names& other) {
    return std::ranges::any_of(one, [&](const std::string& name) { return other.contains(name); });
}

/// Adds the variables that these are taken out of, or put into.
Names withSources(Names variables, const Rule& rule) {
    for (std::size_t before = 0; std::exchange(before, variables.size()) != variables.size();) {
        for (const Literal& literal : rule.body) {
            const auto* atom = std::get_if<Atom>(&literal);
            const bool copies = atom ? isBuiltIn(*atom, BuiltIn::Element) : isEquation(std::get<Comparison>(literal));
            if (copies && overlap(variablesOf(literal), variables)) variables.merge(variablesOf(literal));
        }
    }
    return variables;
}

std::vector<const Rule*> rulesOfNodes(const CheckedProgram& program) {
    std::vector<const Rule*> rules;
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) rules.push_back(&rule);
    }
    return rules;
}

}  // namespace

SenderColumns::SenderColumns(const CheckedProgram& program) {
    followOutputsBack(program);
    addWhatNodesSend(program);
    heedClientLines(program);
}

void SenderColumns::followOutputsBack(const CheckedProgram& program) {
    const auto follow = [&](const Rule& rule) {
        const RelationId head = *rule.head.relation();
        Names wanted;
        if (rule.kind == RuleKind::Message && program.relations[head].output)
            wanted = variablesOf(*headTerms(rule).back());
        for (std::size_t column = 0; const Term* term : headColumns(rule)) {
            if (contains(head, column++)) wanted.merge(variablesOf(*term));
        }
        wanted = withSources(std::move(wanted), rule);
        for (const Atom* atom : program.dynamicAtoms(rule)) {
            for (std::size_t column = 0; column < atom->arguments.size() && !atom->negated; ++column) {
                if (overlap(variablesOf(atom->arguments[column]), wanted)) columns_.emplace(*atom->relation(), column);
            }
        }
    };
    const std::vector<const Rule*> rules = rulesOfNodes(program);
    std::size_t before = 0;
    do {
        before = columns_.size();
        // Facts mostly flow down the page, so this order needs the fewest rounds.
        std::for_each(rules.rbegin(), rules.rend(), [&](const Rule* rule) { follow(*rule); });
    } while (columns_.size() != before);
}

void SenderColumns::addWhatNodesSend(const CheckedProgram& program) {
    for (const Rule* rule : rulesOfNodes(program)) {
        const RelationId head = *rule->head.relation();
        const auto isHead = [&](const Atom* atom) { return *atom->relation() == head; };
        // A relay only passes on what a client has sent.
        if (rule->kind != RuleKind::Message || std::ranges::any_of(program.dynamicAtoms(*rule), isHead)) continue;
        for (std::size_t column = 0; column < program.relations[head].arity(); ++column) columns_.emplace(head, column);
    }
}

void SenderColumns::heedClientLines(const CheckedProgram& program) {
    std::set<std::pair<RelationId, std::size_t>> withNodes;
    for (const ClientInput* line : clientInputsOf(program.syntax)) {
        for (std::size_t column = 0; column < line->message.arguments.size(); ++column) {
            forEachTerm(line->message.arguments[column], [&](const Term& term) {
                const Address* address = addressOf(term);
                const auto* placeholder = term.as<Placeholder>();
                if (address || (placeholder && placeholder->kind == PlaceholderKind::Client))
                    (address && !address->isClient() ? withNodes : columns_).emplace(*line->message.relation(), column);
            });
        }
    }
    for (const auto& column : withNodes) columns_.erase(column);
}

}  // namespace perdix::runtime
