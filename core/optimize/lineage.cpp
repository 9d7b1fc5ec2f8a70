#include "core/optimize/lineage.h"

#include <algorithm>
#include <map>

#include "core/language/printer.h"

namespace perdix {
namespace {

bool isSamePlace(const SourceRange& one, const SourceRange& other) {
    return one.known() && other.known() && one.begin == other.begin && one.file->path == other.file->path;
}

/// Follows each column from one atom to the place where the other has the same term.
void follow(Ancestor& ancestor, const Atom& from, const Atom& to) {
    ancestor.relation = to.name;
    for (std::optional<std::size_t>& column : ancestor.columns) {
        if (!column) continue;
        const auto same = std::ranges::find(to.arguments, toString(from.arguments[*column]),
                                            [](const Term& term) { return toString(term); });
        column = same == to.arguments.end() ? std::nullopt : std::optional<std::size_t>(same - to.arguments.begin());
    }
}

}  // namespace

Lineage::Lineage(const Variant& variant, const CheckedProgram& original)
    : analyses_(variant.analyses()), program_(variant.folded()), original_(original) {
    std::map<std::string, ComponentId> origins;
    for (const ComponentId id : original.syntax.components.ids()) origins[original.component(id).name] = id;
    for (const Step& step : variant.steps()) {
        const ComponentId origin = origins.at(componentOf(step).text);
        if (const auto* decoupling = std::get_if<DecoupleStep>(&step)) origins[decoupling->into.text] = origin;
        if (const auto* split = std::get_if<SplitStep>(&step)) splits_.emplace(origin, split->name.text);
    }
    for (const Component& component : program_.syntax.components) origins_.push_back(origins.at(component.name));
}

std::optional<RuleRef> Lineage::originOf(RuleRef rule) const {
    const Rule& heir = program_.rule(rule);
    std::optional<RuleRef> found;
    for (const RuleRef ref : original_.rulesOf(originOf(rule.component))) {
        // One `.persist` line makes a rule for each relation that it names.
        const Rule& candidate = original_.rule(ref);
        if (isSamePlace(heir.range, candidate.range) && (!found || candidate.head.name == heir.head.name)) found = ref;
    }
    return found;
}

std::optional<Ancestor> Lineage::ancestorOf(ComponentId component, RelationId relation) const {
    Ancestor ancestor{program_.relations[relation].name};
    for (std::size_t column = 0; column < program_.relations[relation].arity(); ++column)
        ancestor.columns.emplace_back(column);
    std::set<std::pair<ComponentId, RelationId>> seen;
    while (!original_.findRelation(originOf(component), ancestor.relation)) {
        const RelationUsage& usage = analyses_.usage(component)[relation];
        const std::vector<RuleRef>& makers = usage.senders.empty() ? usage.derivers : usage.senders;
        if (makers.empty() || !seen.emplace(component, relation).second) return std::nullopt;
        const Rule& maker = program_.rule(makers.front());
        if (const std::optional<RuleRef> origin = originOf(makers.front())) {
            follow(ancestor, maker.head, original_.rule(*origin).head);
            break;
        }
        const Atom& source = *program_.dynamicAtoms(maker).front();
        follow(ancestor, maker.head, source);
        component = makers.front().component;
        relation = *source.relation();
    }
    return ancestor;
}

bool Lineage::isSplit(ComponentId component, const std::string& relation) const {
    return splits_.contains({originOf(component), relation});
}

bool Lineage::isJoin(RuleRef rule) const {
    const Rule& one = program_.rule(rule);
    return !one.generated() && one.kind == RuleKind::SameTick && isSplit(rule.component, one.head.name);
}

bool Lineage::isBroadcast(RuleRef rule) const {
    const Rule& one = program_.rule(rule);
    if (one.generated() || one.kind != RuleKind::Message) return false;
    const std::vector<const Atom*> atoms = program_.dynamicAtoms(one);
    return !atoms.empty() && isSplit(rule.component, atoms.front()->name);
}

std::vector<RuleRef> Lineage::rulesOfFamily(ComponentId component) const {
    std::vector<RuleRef> rules;
    for (const ComponentId id : origins_.ids()) {
        if (originOf(id) == originOf(component)) std::ranges::copy(program_.rulesOf(id), std::back_inserter(rules));
    }
    return rules;
}

std::vector<RuleRef> Lineage::joinsOf(RuleRef broadcast) const {
    const std::string& joined = program_.dynamicAtoms(program_.rule(broadcast)).front()->name;
    std::vector<RuleRef> joins = rulesOfFamily(broadcast.component);
    std::erase_if(joins, [&](RuleRef ref) { return program_.rule(ref).head.name != joined || !isJoin(ref); });
    return joins;
}

// A broadcast that was split again has none that reads the first join, which then stands for itself.
RuleRef Lineage::broadcastOf(RuleRef join) const {
    for (const RuleRef ref : rulesOfFamily(join.component)) {
        if (isBroadcast(ref) && std::ranges::count(joinsOf(ref), join) > 0) return ref;
    }
    return join;
}

}  // namespace perdix
