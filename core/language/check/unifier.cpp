#include "core/language/check/unifier.h"

#include <algorithm>

namespace perdix::language {

TypeVariable Unifier::unknown() {
    return entries_.add({TypeVariable(entries_.size()), std::nullopt, {}});
}

TypeVariable Unifier::known(TypeKind kind, std::vector<TypeVariable> parts) {
    return entries_.add({TypeVariable(entries_.size()), kind, std::move(parts)});
}

TypeVariable Unifier::root(TypeVariable variable) {
    while (entries_[variable].parent != variable) {
        entries_[variable].parent = entries_[entries_[variable].parent].parent;
        variable = entries_[variable].parent;
    }
    return variable;
}

bool Unifier::occursIn(TypeVariable unknown, TypeVariable type) {
    type = root(type);
    return type == unknown ||
           std::ranges::any_of(entries_[type].parts, [&](TypeVariable part) { return occursIn(unknown, part); });
}

void Unifier::requireWithinLimits(TypeVariable type, int depth, int& room) {
    if (depth > limits_[Limit::Nesting]) throw TypeTooLarge{Limit::Nesting};
    if (--room < 0) throw TypeTooLarge{Limit::TypeSize};
    for (const TypeVariable part : entries_[root(type)].parts) requireWithinLimits(part, depth + 1, room);
}

void Unifier::requireWithinLimits(TypeVariable type) {
    int room = limits_[Limit::TypeSize];
    requireWithinLimits(type, 0, room);
}

bool Unifier::unify(TypeVariable left, TypeVariable right) {
    // Binding one part can make the next grow, so each is checked in its turn.
    requireWithinLimits(left);
    requireWithinLimits(right);
    left = root(left);
    right = root(right);
    if (left == right) return true;
    if (entries_[left].kind) std::swap(left, right);
    if (!entries_[left].kind) {
        if (occursIn(left, right)) return false;
        entries_[left].parent = right;
        return true;
    }
    return entries_[left].kind == entries_[right].kind &&
           std::ranges::equal(entries_[left].parts, entries_[right].parts,
                              [this](TypeVariable mine, TypeVariable theirs) { return unify(mine, theirs); });
}

Type Unifier::resolve(TypeVariable variable) {
    requireWithinLimits(variable);
    return resolveParts(variable);
}

Type Unifier::resolveParts(TypeVariable variable) {
    const Entry& entry = entries_[root(variable)];
    Type type{entry.kind.value_or(TypeKind::Integer), {}};
    for (const TypeVariable part : entry.parts) type.parts.push_back(resolveParts(part));
    return type;
}

std::string Unifier::describe(TypeVariable variable) {
    if (!entries_[root(variable)].kind) return "one of its own parts";
    const Type type = resolve(variable);
    switch (type.kind) {
    case TypeKind::Integer: return "an integer";
    case TypeKind::String: return "a string";
    case TypeKind::Address: return "an address";
    case TypeKind::Tuple: return "a tuple " + toString(type);
    case TypeKind::Set: break;
    }
    return "a set " + toString(type);
}

}  // namespace perdix::language
