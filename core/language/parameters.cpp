#include "core/language/parameters.h"

#include "core/language/terms.h"

namespace perdix::language {
namespace {

void unspell(Term& term) {
    term.spelling.clear();
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) unspell(operand);
    } else if (auto* aggregate = std::get_if<Aggregate>(&term.node)) {
        for (Term& operand : aggregate->operands) unspell(operand);
    }
}

void unspell(Atom& atom) {
    for (Term& argument : atom.arguments) unspell(argument);
}

void unspell(Comparison& comparison) {
    unspell(comparison.left);
    unspell(comparison.right);
}

void unspell(std::vector<Literal>& body) {
    for (Literal& literal : body) std::visit([](auto& one) { unspell(one); }, literal);
}

void unspell(Section& section) {
    for (Declaration& declaration : section.declarations) declaration.spelling.clear();
    for (Rule& rule : section.rules) fixParameters(rule);
}

}  // namespace

void fixParameters(Rule& rule) {
    unspell(rule.head);
    if (rule.destination) unspell(*rule.destination);
    unspell(rule.body);
}

void fixParameters(Program& program) {
    if (program.parameters.empty()) return;
    program.parameters.clear();
    unspell(program.statics);
    unspell(program.observer);
    for (Component& component : program.components) {
        component.spelling.clear();
        unspell(component);
    }
    for (ClientInput* input : clientInputsOf(program)) {
        input->spelling.clear();
        unspell(input->message);
        if (input->computedInstance) unspell(*input->computedInstance);
        for (Atom* output : outputsOf(*input)) unspell(*output);
    }
    for (SafetyProperty& property : program.properties) unspell(property.body);
}

}  // namespace perdix::language
