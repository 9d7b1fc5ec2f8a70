#include "core/verify/number_families.h"

#include <cmath>

#include "core/language/terms.h"

namespace perdix::verification {
namespace {

double sizeOfIntegersIn(const Value& value) {
    if (const auto* integer = std::get_if<std::int64_t>(&value.data)) return std::abs(static_cast<double>(*integer));
    const auto* tuple = std::get_if<Tuple>(&value.data);
    const auto* set = std::get_if<Set>(&value.data);
    if (!tuple && !set) return 0;
    double sum = 0;
    for (const Value& item : tuple ? tuple->items : set->items) sum += sizeOfIntegersIn(item);
    return sum;
}

bool scrambles(Operator op) {
    return op == Operator::Multiply || op == Operator::Divide || op == Operator::Remainder || isFunction(op);
}

bool scrambles(BuiltIn builtIn) {
    return builtIn != BuiltIn::Element && builtIn != BuiltIn::Range && builtIn != BuiltIn::Instance;
}

}  // namespace

NumberFamilies::NumberFamilies(const CheckedProgram& program) {
    for (const Relation& relation : program.relations) {
        for (std::size_t column = 0; column < relation.arity(); ++column)
            columns_.try_emplace({relation.name, column}, add());
    }
    for (const Relation& relation : program.relations) {
        if (!relation.sealing) continue;
        const Relation& marker = program.relations[relation.sealing->marker];
        for (std::size_t column = 0; column < marker.arity(); ++column) {
            join(of(marker.name, column),
                 of(relation.name, column < relation.sealing->first ? column : column + relation.sealing->width));
        }
    }
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            variables_.clear();
            readsTickNumber_ = readsTickNumber_ || perdix::readsTickNumber(rule);
            addColumns(rule.head.name, headColumns(rule));
            for (const Literal& literal : rule.body) addLiteral(literal);
        }
    }
}

FamilyId NumberFamilies::add(NumberFamily family) {
    parents_.add(FamilyId(parents_.size()));
    return families_.add(family);
}

FamilyId NumberFamilies::rootOf(FamilyId id) const {
    while (parents_[id] != id) id = parents_[id];
    return id;
}

/// The older root stays, which keeps the chains short.
FamilyId NumberFamilies::join(FamilyId left, FamilyId right) {
    const FamilyId root = std::min(rootOf(left), rootOf(right));
    const FamilyId child = std::max(rootOf(left), rootOf(right));
    if (child == root) return root;
    parents_[child] = root;
    families_[root] = {families_[root].isLinear && families_[child].isLinear,
                       families_[root].constants + families_[child].constants};
    return root;
}

FamilyId NumberFamilies::familyOf(const Term& term) {
    FamilyId family = add();
    forEachTerm(term, [&](const Term& part) {
        if (const auto* variable = part.as<Variable>())
            family = join(family, variables_.try_emplace(variable->name, family).first->second);
        if (const auto* value = part.as<Value>()) families_[family].constants += sizeOfIntegersIn(*value);
        if (const auto* operation = part.as<Operation>(); operation && scrambles(operation->op))
            families_[family].isLinear = false;
    });
    return family;
}

void NumberFamilies::addColumns(const std::string& relation, const std::vector<const Term*>& terms) {
    for (std::size_t column = 0; column < terms.size(); ++column) {
        const FamilyId family = familyOf(*terms[column]);
        join(of(relation, column), family);
    }
}

void NumberFamilies::addLiteral(const Literal& literal) {
    if (const auto* comparison = std::get_if<Comparison>(&literal)) {
        const FamilyId left = familyOf(comparison->left);
        join(left, familyOf(comparison->right));
        return;
    }
    const Atom& atom = std::get<Atom>(literal);
    if (!atom.builtIn()) return addColumns(atom.name, argumentsOf(atom));
    const FamilyId family = add({.isLinear = !scrambles(*atom.builtIn())});
    for (const Term& argument : atom.arguments) join(family, familyOf(argument));
}

}  // namespace perdix::verification
