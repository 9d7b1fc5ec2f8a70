// Small questions about syntax, and ways to make it.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/language/syntax.h"

namespace perdix {

using Names = std::set<std::string>;
using TermVisitor = std::function<void(const Term&)>;

/// These visit every term and subterm, outermost first.
void forEachTerm(const Term& term, const TermVisitor& visit);
void forEachTerm(const Atom& atom, const TermVisitor& visit);
void forEachTerm(const Literal& literal, const TermVisitor& visit);
void forEachTerm(const Rule& rule, const TermVisitor& visit);

template <class Syntax>
Names variablesOf(const Syntax& syntax) {
    Names names;
    forEachTerm(syntax, [&](const Term& term) {
        if (const auto* found = term.as<Variable>()) names.insert(found->name);
    });
    return names;
}

/// Whether it computes a new value, with an operator or a function.
bool isArithmetic(const Term& term);
bool hasWildcard(const Term& term);

/// If not, evaluating it cannot overflow or divide by zero.
template <class Syntax>
bool hasArithmetic(const Syntax& syntax) {
    bool found = false;
    forEachTerm(syntax, [&](const Term& term) { found = found || isArithmetic(term); });
    return found;
}

bool containsAll(const Names& names, const Names& wanted);
/// The address that the term is, if it is one.
const Address* addressOf(const Term& term);
bool isVariable(const Term& term, std::string_view name);
/// The value of a term that is made of constants, tuples and sets alone.
std::optional<Value> constantOf(const Term& term);
std::vector<const Term*> argumentsOf(const Atom& atom);
/// The head's arguments, and then the destination if there is one.
std::vector<const Term*> headTerms(const Rule& rule);

std::vector<const Atom*> atomsOf(const std::vector<Literal>& body);
std::vector<Atom*> atomsOf(std::vector<Literal>& body);
bool isBuiltIn(const Atom& atom, BuiltIn builtIn);
bool readsTickNumber(const Rule& rule);
/// The same test as `==`, or a binding: either way its sides are equal in a match.
bool isEquation(const Comparison& comparison);

/// The head's first aggregate, or its first of one kind.
const Aggregate* findAggregate(const Rule& rule, std::optional<AggregateKind> kind = std::nullopt);
/// The body's `r(…)` for a head with `seal<r>`.
const Atom* sealedAtom(const Rule& rule);
/// The head's arguments as the receiver sees them: `seal<r>` gives way to the arguments of the body's `r`.
std::vector<const Term*> headColumns(const Rule& rule);

/// Whether the rule has the form `r(x, y) :+ r(x, y), …`, which keeps some or all of the facts of `r`.
bool carriesForward(const Rule& rule);
/// Whether the rule is exactly `r(x, y) :+ r(x, y)`.
bool isPersistence(const Rule& rule);

/// The `.workload` lines, in their order.
std::vector<const ClientInput*> workloadsOf(const Program& program);
std::vector<ClientInput*> workloadsOf(Program& program);
/// Those, and then the `.send` lines.
std::vector<const ClientInput*> clientInputsOf(const Program& program);
std::vector<ClientInput*> clientInputsOf(Program& program);
/// All that follow `after`, `until` and `else`.
std::vector<const Atom*> outputsOf(const ClientInput& input);
std::vector<Atom*> outputsOf(ClientInput& input);
/// One more than the highest index of a client that the scenario names.
int scenarioClients(const Program& program);

/// A tuple or a set becomes an operation on its items, as the parser would give it.
Term makeTerm(const Value& value, const SourceRange& range);
Term makeVariable(std::string name);
std::vector<Term> makeVariables(const std::vector<std::string>& names);
Atom makeAtom(std::string name, std::vector<Term> arguments);
/// An atom that means the built-in whatever the program defines.
Atom makeBuiltIn(BuiltIn builtIn, std::vector<Term> arguments);
/// A blank line and one line of comment, to go before a generated statement.
Comments paragraph(const std::string& text);
/// Gives a relation another name in a rule's body, and in its head unless that is a message.
void renameRelation(Rule& rule, const std::string& from, const std::string& to);
/// The same for what `.log` and `.assume` say of it.
void renameDeclarations(Section& section, const std::string& from, const std::string& to);
/// `wanted`, or `wanted2`, `wanted3` and so on: the first that is not taken. It is then taken.
std::string takeFreshName(const std::string& wanted, Names& taken);

}  // namespace perdix
