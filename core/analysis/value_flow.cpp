#include "core/analysis/value_flow.h"

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"

namespace perdix {
namespace {

using ColumnContents = IdVector<RelationId, std::vector<Contents>>;

/// Returns whether it grew.
bool widen(Contents& contents, const Contents& more) {
    const auto before = std::pair(contents.addresses.size(), contents.spread);
    contents.addresses.insert(more.addresses.begin(), more.addresses.end());
    contents.spread = std::max(contents.spread, more.spread);
    return std::pair(contents.addresses.size(), contents.spread) != before;
}

bool holdsAddresses(const Type& type) {
    return type.kind == TypeKind::Address || std::ranges::any_of(type.parts, holdsAddresses);
}

/// Follows values through one rule. Each literal that binds a variable gives a bound on its addresses, and all hold.
class RuleFlow {
public:
    /// A static rule has no component.
    RuleFlow(const Rule& rule, const ColumnContents& columns, const Component* component, const Names& everyone)
        : columns_(columns), component_(component), everyone_(everyone) {
        std::size_t known = 0;
        do {
            known = variables_.size();
            for (const Literal& literal : rule.body) std::visit([this](const auto& one) { follow(one); }, literal);
        } while (variables_.size() > known);
    }

    Contents of(const Term& term) const {
        Contents contents;
        forEachTerm(term, [&](const Term& part) {
            if (const auto* address = addressOf(part)) contents.addresses.insert(address->component);
            if (const auto* variable = part.as<Variable>()) widen(contents, variables_.at(variable->name));
            if (isArithmetic(part)) contents.spread = std::max(contents.spread, Spread::Open);
        });
        if (const auto* aggregate = term.as<Aggregate>()) {
            if (aggregate->kind == AggregateKind::Count || aggregate->kind == AggregateKind::CountMatches) return {};
            if (aggregate->kind == AggregateKind::Index) return {{}, Spread::Open};
        }
        return contents;
    }

private:
    bool isKnown(const Term& term) const {
        return !hasWildcard(term) && std::ranges::all_of(variablesOf(term), [this](const std::string& name) {
            return variables_.contains(name);
        });
    }

    void match(const Term& pattern, const Contents& contents) {
        for (const std::string& name : patternVariables(pattern)) {
            Contents& bound = variables_.try_emplace(name, contents).first->second;
            std::erase_if(bound.addresses, [&](const std::string& one) { return !contents.addresses.contains(one); });
            bound.spread = std::max(bound.spread, contents.spread);
        }
    }

    void follow(const Comparison& comparison) {
        if (!isEquation(comparison)) return;
        if (isKnown(comparison.right)) match(comparison.left, of(comparison.right));
        if (isKnown(comparison.left)) match(comparison.right, of(comparison.left));
    }

    void follow(const Atom& atom) {
        if (atom.negated) return;
        if (const RelationId* relation = atom.relation()) {
            for (std::size_t column = 0; column < atom.arguments.size(); ++column)
                match(atom.arguments[column], columns_[*relation][column]);
            return;
        }
        const BuiltInSignature& signature = signatureOf(*atom.builtIn());
        const auto inputs = std::span(atom.arguments).first(signature.inputs);
        if (inputs.size() == atom.arguments.size() ||
            !std::ranges::all_of(inputs, [this](const Term& one) { return isKnown(one); }))
            return;
        match(atom.arguments.back(), resultOf(signature.id, inputs.empty() ? Contents() : of(inputs.front())));
    }

    Contents resultOf(BuiltIn builtIn, const Contents& firstInput) const {
        switch (builtIn) {
        case BuiltIn::Self: return {{component_->identity()}};
        case BuiltIn::PhysicalAddress: return {{component_->name}};
        case BuiltIn::Client: return {{std::string(clientName)}};
        case BuiltIn::VerifyBy: return {everyone_};
        case BuiltIn::Decrypt: return {everyone_, firstInput.spread};
        default: return firstInput;
        }
    }

    const ColumnContents& columns_;
    const Component* component_;
    const Names& everyone_;
    std::map<std::string, Contents> variables_;
};

Spread spreadOfArgument(const Term& argument) {
    Spread spread = Spread::Few;
    forEachTerm(argument, [&](const Term& part) {
        const auto* placeholder = part.as<Placeholder>();
        if (!placeholder || placeholder->kind == PlaceholderKind::Client) return;
        spread = std::max(spread, placeholder->kind == PlaceholderKind::Id ? Spread::EveryCommand : Spread::Wide);
    });
    return spread;
}

/// The addresses that can be data: a stand-in's are known only to the rules that route to it, unless the program
/// itself names them.
Names publicAddresses(const CheckedProgram& program) {
    Names names = {std::string(clientName)};
    const auto addNamed = [&](const Term& term) {
        if (const Address* address = addressOf(term)) names.insert(address->component);
    };
    const auto addSection = [&](const Section& section) {
        for (const Rule& rule : section.rules) {
            if (language::roleOf(program, rule) == language::RuleRole::Routing) continue;
            for (const Atom* atom : atomsOf(rule.body)) {
                if (atom->relation() && program.relations[*atom->relation()].lists) names.insert(atom->name);
            }
            forEachTerm(rule, addNamed);
        }
    };
    addSection(program.syntax.statics);
    for (const Component& component : program.syntax.components) {
        names.insert(component.identity());
        addSection(component);
        const auto tellsItsAddress = [](const Rule& rule) {
            return std::ranges::any_of(atomsOf(rule.body),
                                       [](const Atom* atom) { return isBuiltIn(*atom, BuiltIn::PhysicalAddress); });
        };
        if (std::ranges::any_of(component.rules, [&](const Rule& rule) {
                return !language::isGenerated(program, rule) && tellsItsAddress(rule);
            }))
            names.insert(component.name);
    }
    for (const ClientInput* input : clientInputsOf(program.syntax)) forEachTerm(input->message, addNamed);
    return names;
}

ColumnContents seedColumns(const CheckedProgram& program, const Names& everyone) {
    ColumnContents columns;
    for (const Relation& relation : program.relations) {
        columns.emplace_back(relation.arity());
        if (relation.lists) columns.back().front().addresses = {relation.name};
    }
    const auto openToClients = [&](RelationId id) {
        for (std::size_t column = 0; column < columns[id].size(); ++column) {
            const Type& type = program.relations[id].attributes[column].type;
            columns[id][column] = {holdsAddresses(type) ? everyone : Names(),
                                   type.kind == TypeKind::Address ? Spread::Few : Spread::Open};
        }
    };
    for (const ComponentId id : program.syntax.components.ids()) {
        for (const RelationId relation : program.clientInputs(id)) openToClients(relation);
    }
    std::set<RelationId> commands;
    for (const ClientInput* workload : workloadsOf(program.syntax)) {
        const bool isFirst = commands.insert(*workload->message.relation()).second;
        std::vector<Contents>& command = columns[*workload->message.relation()];
        for (std::size_t column = 0; column < command.size(); ++column) {
            const Spread spread = spreadOfArgument(workload->message.arguments[column]);
            command[column].spread = isFirst ? spread : std::max(spread, command[column].spread);
        }
    }
    return columns;
}

/// Returns whether anything grew.
bool flowIntoHead(const CheckedProgram& program, const Rule& rule, const RuleFlow& flow, ColumnContents& columns) {
    const RelationId head = *rule.head.relation();
    bool grew = false;
    const std::vector<const Term*> terms = headColumns(rule);
    const Atom* sealed = sealedAtom(rule);
    const std::optional<Sealing>& sealing = program.relations[head].sealing;
    std::size_t markerColumn = 0;
    for (std::size_t column = 0; column < terms.size(); ++column) {
        const bool isSealed = sealed && column >= sealing->first && column < sealing->first + sealing->width;
        Contents contents = isSealed ? columns[*sealed->relation()][column - sealing->first] : flow.of(*terms[column]);
        if (!holdsAddresses(program.relations[head].attributes[column].type)) contents.addresses.clear();
        grew = widen(columns[head][column], contents) || grew;
        if (sealed && !isSealed) grew = widen(columns[sealing->marker][markerColumn++], contents) || grew;
    }
    return grew;
}

}  // namespace

ValueFlow::ValueFlow(const CheckedProgram& program) : program_(program) {
    const Names everyone = publicAddresses(program);
    columns_ = seedColumns(program, everyone);
    for (bool grew = true; grew;) {
        grew = false;
        const auto follow = [&](const Rule& rule, const Component* component) {
            const RuleFlow flow(rule, columns_, component, everyone);
            grew = flowIntoHead(program, rule, flow, columns_) || grew;
            for (const Atom* atom : atomsOf(rule.body)) {
                if (isBuiltIn(*atom, BuiltIn::Partition) || isBuiltIn(*atom, BuiltIn::PartitionsOf))
                    partitionedByRule_.merge(flow.of(atom->arguments.front()).addresses);
            }
            return rule.destination ? flow.of(*rule.destination).addresses : Names();
        };
        for (const Rule& rule : program.syntax.statics.rules) follow(rule, nullptr);
        for (const ComponentId id : program.syntax.components.ids()) {
            for (const RuleRef ref : program.rulesOf(id))
                addressed_[ref] = follow(program.rule(ref), &program.component(id));
        }
    }
}

Names ValueFlow::receivers(RuleRef rule) const {
    Names names;
    for (const std::string& name : addressed(rule))
        names.insert(language::receiverOf(program_, program_.rule(rule), name));
    return names;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
const std::string& redirected(const Rule& rule, const std::string& addressed) {
    const auto redirect = rule.redirects.find(addressed);
    return redirect == rule.redirects.end() ? addressed : redirect->second;
}
#pragma GCC diagnostic pop

}  // namespace perdix
