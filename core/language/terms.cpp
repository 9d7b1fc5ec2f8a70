#include "core/language/terms.h"

#include <algorithm>

namespace perdix {
namespace {

template <class AtomType, class Body>
std::vector<AtomType*> collectAtoms(Body& body) {
    std::vector<AtomType*> atoms;
    for (auto& literal : body) {
        if (auto* atom = std::get_if<Atom>(&literal)) atoms.push_back(atom);
    }
    return atoms;
}

template <class Input, class Syntax>
std::vector<Input*> collectInputs(Syntax& program, bool withScenario) {
    std::vector<Input*> inputs;
    if (program.workload) inputs.push_back(&*program.workload);
    for (Input& input : program.furtherWorkloads) inputs.push_back(&input);
    if (!withScenario) return inputs;
    for (Input& input : program.scenario) inputs.push_back(&input);
    return inputs;
}

template <class AtomType, class Input>
std::vector<AtomType*> collectOutputs(Input& input) {
    std::vector<AtomType*> atoms;
    if (input.output) atoms.push_back(&*input.output);
    for (AtomType& atom : input.furtherOutputs) atoms.push_back(&atom);
    for (AtomType& atom : input.refusals) atoms.push_back(&atom);
    return atoms;
}

bool sameVariableOrConstant(const Term& left, const Term& right) {
    if (const auto* variable = left.as<Variable>()) return isVariable(right, variable->name);
    return left.as<Value>() && right.as<Value>() && *left.as<Value>() == *right.as<Value>();
}

}  // namespace

void forEachTerm(const Term& term, const TermVisitor& visit) {
    visit(term);
    if (const auto* operation = term.as<Operation>()) {
        for (const Term& operand : operation->operands) forEachTerm(operand, visit);
    } else if (const auto* aggregate = term.as<Aggregate>()) {
        for (const Term& operand : aggregate->operands) forEachTerm(operand, visit);
    }
}

void forEachTerm(const Atom& atom, const TermVisitor& visit) {
    for (const Term& argument : atom.arguments) forEachTerm(argument, visit);
}

void forEachTerm(const Literal& literal, const TermVisitor& visit) {
    if (const auto* comparison = std::get_if<Comparison>(&literal)) {
        forEachTerm(comparison->left, visit);
        forEachTerm(comparison->right, visit);
    } else {
        forEachTerm(std::get<Atom>(literal), visit);
    }
}

void forEachTerm(const Rule& rule, const TermVisitor& visit) {
    for (const Term* term : headTerms(rule)) forEachTerm(*term, visit);
    for (const Literal& literal : rule.body) forEachTerm(literal, visit);
}

bool isArithmetic(const Term& term) {
    const auto* operation = term.as<Operation>();
    return operation && operation->op != Operator::MakeTuple && operation->op != Operator::MakeSet;
}

bool hasWildcard(const Term& term) {
    bool found = false;
    forEachTerm(term, [&](const Term& part) { found = found || part.as<Wildcard>(); });
    return found;
}

bool containsAll(const Names& names, const Names& wanted) {
    return std::ranges::all_of(wanted, [&](const std::string& name) { return names.contains(name); });
}

const Address* addressOf(const Term& term) {
    return term.as<Value>() ? std::get_if<Address>(&term.as<Value>()->data) : nullptr;
}

bool isVariable(const Term& term, std::string_view name) {
    const auto* variable = term.as<Variable>();
    return variable && variable->name == name;
}

std::optional<Value> constantOf(const Term& term) {
    if (const auto* value = term.as<Value>()) return *value;
    const auto* operation = term.as<Operation>();
    if (!operation || isArithmetic(term)) return std::nullopt;
    std::vector<Value> items;
    for (const Term& operand : operation->operands) {
        std::optional<Value> item = constantOf(operand);
        if (!item) return std::nullopt;
        items.push_back(std::move(*item));
    }
    return operation->op == Operator::MakeSet ? makeSet(std::move(items)) : Value{Tuple{std::move(items)}};
}

std::vector<const Term*> argumentsOf(const Atom& atom) {
    std::vector<const Term*> terms;
    terms.reserve(atom.arguments.size() + 1);
    for (const Term& argument : atom.arguments) terms.push_back(&argument);
    return terms;
}

std::vector<const Term*> headTerms(const Rule& rule) {
    std::vector<const Term*> terms = argumentsOf(rule.head);
    if (rule.destination) terms.push_back(&*rule.destination);
    return terms;
}

std::vector<const Atom*> atomsOf(const std::vector<Literal>& body) {
    return collectAtoms<const Atom>(body);
}

std::vector<Atom*> atomsOf(std::vector<Literal>& body) {
    return collectAtoms<Atom>(body);
}

bool isBuiltIn(const Atom& atom, BuiltIn builtIn) {
    return atom.builtIn() && *atom.builtIn() == builtIn;
}

bool readsTickNumber(const Rule& rule) {
    return std::ranges::any_of(atomsOf(rule.body),
                               [](const Atom* atom) { return isBuiltIn(*atom, BuiltIn::TickNumber); });
}

const Aggregate* findAggregate(const Rule& rule, std::optional<AggregateKind> kind) {
    for (const Term& argument : rule.head.arguments) {
        const auto* aggregate = argument.as<Aggregate>();
        if (aggregate && kind.value_or(aggregate->kind) == aggregate->kind) return aggregate;
    }
    return nullptr;
}

const Atom* sealedAtom(const Rule& rule) {
    const Aggregate* seal = findAggregate(rule, AggregateKind::Seal);
    if (!seal) return nullptr;
    for (const Atom* atom : atomsOf(rule.body)) {
        if (!atom->negated && atom->name == seal->sealedRelation) return atom;
    }
    return nullptr;
}

std::vector<const Term*> headColumns(const Rule& rule) {
    const Atom* sealed = sealedAtom(rule);
    std::vector<const Term*> columns;
    for (const Term& argument : rule.head.arguments) {
        if (sealed && argument.as<Aggregate>() == findAggregate(rule, AggregateKind::Seal)) {
            for (const Term& inner : sealed->arguments) columns.push_back(&inner);
        } else {
            columns.push_back(&argument);
        }
    }
    return columns;
}

bool carriesForward(const Rule& rule) {
    return rule.kind == RuleKind::NextTick && std::ranges::any_of(atomsOf(rule.body), [&](const Atom* atom) {
               return !atom->negated && !atom->predefined && atom->name == rule.head.name &&
                      std::ranges::equal(atom->arguments, rule.head.arguments, sameVariableOrConstant);
           });
}

bool isPersistence(const Rule& rule) {
    return rule.body.size() == 1 && carriesForward(rule) && variablesOf(rule.head).size() == rule.head.arguments.size();
}

std::vector<const ClientInput*> workloadsOf(const Program& program) {
    return collectInputs<const ClientInput>(program, false);
}

std::vector<ClientInput*> workloadsOf(Program& program) {
    return collectInputs<ClientInput>(program, false);
}

std::vector<const ClientInput*> clientInputsOf(const Program& program) {
    return collectInputs<const ClientInput>(program, true);
}

std::vector<ClientInput*> clientInputsOf(Program& program) {
    return collectInputs<ClientInput>(program, true);
}

std::vector<const Atom*> outputsOf(const ClientInput& input) {
    return collectOutputs<const Atom>(input);
}

std::vector<Atom*> outputsOf(ClientInput& input) {
    return collectOutputs<Atom>(input);
}

int scenarioClients(const Program& program) {
    int count = 1;
    for (const ClientInput& input : program.scenario) {
        forEachTerm(input.message, [&](const Term& term) {
            if (const Address* address = addressOf(term); address && address->isClient())
                count = std::max(count, address->instance + 1);
        });
    }
    return count;
}

Term makeTerm(const Value& value, const SourceRange& range) {
    const auto* tuple = std::get_if<Tuple>(&value.data);
    const auto* set = std::get_if<Set>(&value.data);
    if (!tuple && !set) return {value, range};
    Operation operation{tuple ? Operator::MakeTuple : Operator::MakeSet, {}};
    for (const Value& item : tuple ? tuple->items : set->items) operation.operands.push_back(makeTerm(item, range));
    return {std::move(operation), range};
}

Term makeVariable(std::string name) {
    return {Variable{std::move(name)}, {}};
}

std::vector<Term> makeVariables(const std::vector<std::string>& names) {
    std::vector<Term> terms;
    terms.reserve(names.size());
    for (const std::string& name : names) terms.push_back(makeVariable(name));
    return terms;
}

Atom makeAtom(std::string name, std::vector<Term> arguments) {
    return {.name = std::move(name), .arguments = std::move(arguments)};
}

Atom makeBuiltIn(BuiltIn builtIn, std::vector<Term> arguments) {
    return {.name = std::string(signatureOf(builtIn).name), .arguments = std::move(arguments), .predefined = true};
}

bool isEquation(const Comparison& comparison) {
    return comparison.comparator == Comparator::Bind || comparison.comparator == Comparator::Equal;
}

void renameRelation(Rule& rule, const std::string& from, const std::string& to) {
    if (rule.kind != RuleKind::Message && rule.head.name == from) rule.head.name = to;
    for (Atom* atom : atomsOf(rule.body)) {
        if (atom->name == from && !atom->predefined) atom->name = to;
    }
    for (Term& argument : rule.head.arguments) {
        auto* aggregate = std::get_if<Aggregate>(&argument.node);
        if (aggregate && aggregate->sealedRelation == from) aggregate->sealedRelation = to;
    }
}

void renameDeclarations(Section& section, const std::string& from, const std::string& to) {
    for (Declaration& declaration : section.declarations) {
        if (isAboutFacts(declaration.kind) && declaration.name == from) declaration.name = to;
    }
}

Comments paragraph(const std::string& text) {
    return {{"", "# " + text}, {}};
}

std::string takeFreshName(const std::string& wanted, Names& taken) {
    std::string name = wanted;
    for (int suffix = 2; !taken.insert(name).second; ++suffix) name = wanted + std::to_string(suffix);
    return name;
}

}  // namespace perdix
