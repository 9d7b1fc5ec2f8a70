#include "core/rewrite/suggestions.h"

#include <algorithm>

#include "core/language/provenance.h"
#include "core/language/revision.h"
#include "core/rewrite/split.h"

namespace perdix::rewrite {
namespace {

bool countsMatches(const Rule& rule) {
    return findAggregate(rule, AggregateKind::Count) != nullptr ||
           findAggregate(rule, AggregateKind::CountMatches) != nullptr;
}

/// The first message that the rules read, of those behind a count of theirs.
std::optional<RelationId> countedMessage(const Analyses& analyses, const std::vector<RuleRef>& rules) {
    const CheckedProgram& program = analyses.program();
    const ComponentId component = rules.front().component;
    std::set<RelationId> behindCounts;
    for (const RuleRef ref : rules) {
        if (countsMatches(program.rule(ref)))
            behindCounts.merge(analyses.lifetimes(component).of(program.rule(ref)).inputs);
    }
    for (const RuleRef ref : rules) {
        for (const Atom* atom : program.dynamicAtoms(program.rule(ref))) {
            const RelationId read = *atom->relation();
            if (behindCounts.contains(read) && analyses.usage(component)[read].received()) return read;
        }
    }
    return std::nullopt;
}

std::string nameForWork(const Analyses& analyses, const std::vector<RuleRef>& rules) {
    const CheckedProgram& program = analyses.program();
    if (const std::optional<RelationId> counted = countedMessage(analyses, rules))
        return program.relations[*counted].name + "Collector";
    const ComponentUsage& usage = analyses.usage(rules.front().component);
    const Rule& last = program.rule(std::ranges::max(rules, {}, [&](RuleRef ref) {
        const Rule& rule = program.rule(ref);
        return std::tuple(!language::isGenerated(program, ref), usage[*rule.head.relation()].logged,
                          rule.kind == RuleKind::Message, ref.index);
    }));
    if (last.kind != RuleKind::Message)
        return last.head.name + (usage[*last.head.relation()].logged ? "Logger" : "Tracker");
    return last.head.name + (broadcasts(program, last) ? "Broadcaster" : "Sender");
}

using Column = std::pair<RelationId, std::size_t>;

/// Follows numbers from where they are counted out, by `index<>` or by arithmetic on state, in a rule that reads a
/// command.
class SequenceFlow {
public:
    explicit SequenceFlow(const Analyses& analyses) : program_(analyses.program()), values_(analyses.valueFlow()) {
        for (std::size_t before = SIZE_MAX; std::exchange(before, numbers_.size()) != numbers_.size();) {
            for (const Component& component : program_.syntax.components) {
                for (const Rule& rule : component.rules) follow(rule);
            }
        }
    }

    bool holdsNumbers(Column column) const { return numbers_.contains(column); }

private:
    bool isCommand(const Atom& atom) const {
        for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
            if (values_.spreadOf(*atom.relation(), column) >= Spread::Wide) return true;
        }
        return false;
    }

    void follow(const Rule& rule) {
        Names numbers;
        Names ofCommands;
        bool readsCommand = false;
        for (const Atom* atom : program_.dynamicAtoms(rule)) {
            if (atom->negated) continue;
            for (std::size_t column = 0; column < atom->arguments.size(); ++column) {
                if (holdsNumbers({*atom->relation(), column})) numbers.merge(variablesOf(atom->arguments[column]));
            }
            if (!isCommand(*atom)) continue;
            readsCommand = true;
            ofCommands.merge(variablesOf(*atom));
        }
        const std::vector<const Term*> head = headColumns(rule);
        for (std::size_t column = 0; column < head.size(); ++column) {
            const Names variables = variablesOf(*head[column]);
            const auto usesAny = [&](const Names& names) {
                return std::ranges::any_of(variables, [&](const std::string& name) { return names.contains(name); });
            };
            const auto* aggregate = head[column]->as<Aggregate>();
            const bool countsOut = aggregate ? aggregate->kind == AggregateKind::Index
                                             : isArithmetic(*head[column]) && !usesAny(ofCommands);
            if ((readsCommand && countsOut) || usesAny(numbers)) numbers_.emplace(*rule.head.relation(), column);
        }
    }

    const CheckedProgram& program_;
    const ValueFlow& values_;
    std::set<Column> numbers_;
};

}  // namespace

std::string suggestName(const Analyses& analyses, const std::vector<RuleRef>& rules) {
    Names taken = language::takenNames(analyses.program());
    return takeFreshName(nameForWork(analyses, rules), taken);
}

std::set<std::size_t> sequenceNumbersOf(const Analyses& analyses, RelationId relation) {
    const SequenceFlow flow(analyses);
    const std::vector<Attribute>& attributes = analyses.program().relations[relation].attributes;
    std::set<std::size_t> columns;
    for (std::size_t column = 0; column < attributes.size(); ++column) {
        if (attributes[column].type.kind == TypeKind::Integer && flow.holdsNumbers({relation, column}))
            columns.insert(column);
    }
    return columns;
}

}  // namespace perdix::rewrite
