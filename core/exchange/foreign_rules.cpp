#include "core/exchange/foreign_rules.h"

#include <algorithm>
#include <cctype>

#include "core/language/source.h"

namespace perdix::exchange {

void rewriteTerms(Term& term, const std::function<void(Term&)>& change) {
    std::visit(
        [&](auto& node) {
            if constexpr (requires { node.operands; }) {
                for (Term& operand : node.operands) rewriteTerms(operand, change);
            }
        },
        term.node);
    change(term);
}

void rewriteTerms(Rule& rule, const std::function<void(Term&)>& change) {
    for (Term& argument : rule.head.arguments) rewriteTerms(argument, change);
    if (rule.destination) rewriteTerms(*rule.destination, change);
    for (Literal& literal : rule.body) {
        if (auto* comparison = std::get_if<Comparison>(&literal)) {
            rewriteTerms(comparison->left, change);
            rewriteTerms(comparison->right, change);
        } else {
            for (Term& argument : std::get<Atom>(literal).arguments) rewriteTerms(argument, change);
        }
    }
}

void separateNegations(Rule& rule) {
    Rule positive = rule;
    std::erase_if(positive.body, [](const Literal& literal) {
        return std::holds_alternative<Atom>(literal) && std::get<Atom>(literal).negated;
    });
    const Names elsewhere = variablesOf(positive);
    Names taken = variablesOf(rule);
    Names seen;
    for (Atom* atom : atomsOf(rule.body)) {
        if (!atom->negated) continue;
        for (const std::string& name : variablesOf(*atom)) {
            if (elsewhere.contains(name) || seen.insert(name).second) continue;
            const Variable own{takeFreshName(name, taken)};
            for (Term& argument : atom->arguments) {
                if (isVariable(argument, name)) argument.node = own;
            }
        }
    }
}

std::vector<std::string> attributesFor(const std::vector<const Atom*>& atoms) {
    std::vector<std::string> names(atoms.empty() ? 0 : atoms.front()->arguments.size(), "_");
    for (const Atom* atom : atoms) {
        for (std::size_t column = 0; column < std::min(names.size(), atom->arguments.size()); ++column) {
            const auto* variable = atom->arguments[column].as<Variable>();
            if (variable && names[column] == "_") names[column] = variable->name;
        }
    }
    return names;
}

std::string asciiName(std::string_view text) {
    std::string name;
    for (const char byte : text) {
        const auto code = static_cast<unsigned char>(byte);
        if (!continuesCharacter(byte)) name += code < 0x80 && std::isalnum(code) != 0 ? byte : '_';
    }
    const bool startsWell = !name.empty() && name != "_" && (name.front() < '0' || name.front() > '9');
    return startsWell ? name : 'n' + name;
}

Atom negated(Atom atom) {
    atom.negated = true;
    return atom;
}

Atom makeList(const std::string& component, Term node) {
    Atom atom = makeAtom(component, {std::move(node)});
    atom.predefined = true;
    return atom;
}

Term makeValue(Value value) {
    return {std::move(value), {}};
}

}  // namespace perdix::exchange
