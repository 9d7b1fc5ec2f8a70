#include "core/engine/compile/goals.h"

#include <algorithm>

#include "core/engine/client_atoms.h"

namespace perdix::engine {

GoalBuilder::GoalBuilder(const Rule& rule, IdVector<Slot, SlotInfo>& slots, TableCatalogue& catalogue)
    : rule_(rule), slots_(slots), catalogue_(catalogue), wildcards_(negationWildcards(rule)) {}

Slot GoalBuilder::slotOf(const std::string& variable) {
    if (const auto known = variables_.find(variable); known != variables_.end()) return known->second;
    const Type& type = rule_.variableTypes.at(variable);
    return variables_[variable] = slots_.add({type.kind, type, std::nullopt, variable});
}

Slot GoalBuilder::slotOf(const Value& constant) {
    return slots_.add({kindOf(constant), std::nullopt, constant});
}

bool GoalBuilder::adopt(const Term& term, Slot slot) {
    const auto* variable = term.as<Variable>();
    return variable && variables_.try_emplace(variable->name, slot).second;
}

Operand GoalBuilder::addTerm(const Term& term, std::vector<Goal>& goals) {
    if (term.as<Wildcard>()) return std::nullopt;
    if (const auto* variable = term.as<Variable>()) return slotOf(variable->name);
    if (const std::optional<Value> constant = constantOf(term)) return slotOf(*constant);

    const auto& operation = std::get<Operation>(term.node);
    Goal goal{CalculateGoal{operation.op}, {}};
    TypeKind kind = TypeKind::Integer;
    if (operation.op == Operator::MakeTuple) {
        goal.kind = TupleGoal{};
        kind = TypeKind::Tuple;
    } else if (operation.op == Operator::MakeSet) {
        goal.kind = SetGoal{};
        kind = TypeKind::Set;
    } else if (operation.op == Operator::Negate) {
        goal = {CalculateGoal{Operator::Subtract}, {slotOf(Value{0})}};
    }
    for (const Term& operand : operation.operands) goal.operands.push_back(addTerm(operand, goals));
    if (isFunction(operation.op)) {
        goal.kind = FunctionGoal{operation.op};
        if (operation.op != Operator::Size) kind = slots_[*goal.operands.front()].kind;
    }
    const Slot result = addSlot(kind);
    goal.operands.emplace_back(result);
    goals.push_back(std::move(goal));
    return result;
}

void GoalBuilder::addAtom(const Atom& atom, std::vector<Goal>& goals) {
    Goal goal;
    if (atom.builtIn()) {
        const bool testsClient = isBuiltIn(atom, BuiltIn::Client) && std::ranges::count(listingClients_, &atom) == 0;
        goal.kind = CallGoal{*atom.builtIn(), testsClient ? 1 : signatureOf(*atom.builtIn()).inputs};
    } else {
        goal.kind = ReadGoal{catalogue_.tableOf(*atom.relation())};
    }
    const std::size_t first = goals.size();
    for (const Term& argument : atom.arguments) goal.operands.push_back(addTerm(argument, goals));
    for (Goal& part : std::span(goals).subspan(first)) {
        if (auto* calculation = std::get_if<CalculateGoal>(&part.kind))
            calculation->total = isBuiltIn(atom, BuiltIn::Partition);
    }
    goals.push_back(std::move(goal));
}

Slots GoalBuilder::addWholeRead(const Atom& atom, const Relation& relation, std::vector<Goal>& goals) {
    Slots columns;
    for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
        const Operand operand = addTerm(atom.arguments[column], goals);
        columns.push_back(operand ? *operand : addSlot(relation.attributes[column].type.kind));
    }
    goals.push_back({ReadGoal{catalogue_.tableOf(*atom.relation())}, {columns.begin(), columns.end()}});
    return columns;
}

bool GoalBuilder::hasOnlyPlainWildcards(const Atom& atom) const {
    Names seen;
    return std::ranges::all_of(atom.arguments, [&](const Term& argument) {
        if (const auto* variable = argument.as<Variable>())
            return !wildcards_.contains(variable->name) || seen.insert(variable->name).second;
        const auto isWildcard = [this](const std::string& name) { return wildcards_.contains(name); };
        return argument.as<Wildcard>() ||
               (!hasWildcard(argument) && std::ranges::none_of(variablesOf(argument), isWildcard));
    });
}

void GoalBuilder::addNegation(const Atom& atom, std::vector<Goal>& goals) {
    if (atom.relation() && hasOnlyPlainWildcards(atom)) {
        Goal goal{ReadGoal{.table = catalogue_.tableOf(*atom.relation()), .negated = true}, {}};
        for (const Term& argument : atom.arguments) {
            const auto* variable = argument.as<Variable>();
            goal.operands.push_back(variable && wildcards_.contains(variable->name) ? Operand()
                                                                                    : addTerm(argument, goals));
        }
        goals.push_back(std::move(goal));
        return;
    }
    AbsentGoal absent;
    addAtom(atom, absent.goals);
    Goal goal{std::move(absent), {}};
    for (const std::string& name : variablesOf(atom)) {
        if (!wildcards_.contains(name)) goal.operands.emplace_back(slotOf(name));
    }
    goals.push_back(std::move(goal));
}

void GoalBuilder::addLiterals(const Literals& literals, std::vector<Goal>& goals) {
    listingClients_ = atomsListingClients(literals);
    for (const Literal* literal : literals) {
        if (const auto* comparison = std::get_if<Comparison>(literal)) {
            Goal goal{CompareGoal{comparison->comparator},
                      {addTerm(comparison->left, goals), addTerm(comparison->right, goals)}};
            if (isEquation(*comparison)) goal.kind = EquateGoal{};
            if (goal.operands[0] && goal.operands[1]) goals.push_back(std::move(goal));
            continue;
        }
        const auto& atom = std::get<Atom>(*literal);
        atom.negated ? addNegation(atom, goals) : addAtom(atom, goals);
    }
}

}  // namespace perdix::engine
