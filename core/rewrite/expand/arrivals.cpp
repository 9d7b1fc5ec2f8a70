#include "core/rewrite/expand/arrivals.h"

#include <algorithm>

#include "core/language/renaming.h"
#include "core/language/spelling.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {
namespace {

bool freezes(const CheckedProgram& program, ComponentId component) {
    return std::ranges::any_of(language::placementOf(program).channels(), [&](const auto& channel) {
        return channel.ordering == language::Ordering::Total && channel.to == program.component(component).uid;
    });
}

}  // namespace

Arrivals::Arrivals(const Analyses& analyses, language::Revision& revision)
    : analyses_(analyses), program_(analyses.program()), revision_(revision) {
    const Names watched = language::namesInProperties(program_.syntax);
    const auto addsFacts = [&](RuleRef ref) { return !carriesForward(program_.rule(ref)); };
    for (const ComponentId component : program_.syntax.components.ids()) {
        const bool defersInputs = freezes(program_, component);
        for (const RelationId id : program_.relations.ids()) {
            const RelationUsage& usage = analyses.usage(component)[id];
            if (!usage.logged && usage.derivers.empty()) continue;
            const language::RelationSource& source = revision.provenance().of(program_.relations[id].uid);
            const RelationId shown =
                source.replaces ? *language::relationWith(program_, component, *source.relation) : id;
            if (!usage.logged && !watched.contains(program_.relations[shown].name)) continue;
            if (source.replaces) {
                add(component, shown, id);
            } else if (defersInputs && !usage.senders.empty() && std::ranges::any_of(usage.derivers, addsFacts)) {
                add(component, id, std::nullopt);
            }
        }
    }
}

void Arrivals::add(ComponentId component, RelationId relation, std::optional<RelationId> replacement) {
    Arrival& arrival = arrivals_[{component, relation}];
    if (replacement) arrival.replacement = replacement;
    if (!arrival.name.empty()) return;
    // A bundle needs a name for its marker too.
    const std::string suffix(language::sealedSuffix);
    do {
        arrival.name = revision_.freshName(program_.relations[relation].name + "Arriving");
    } while (revision_.freshName(arrival.name + suffix) != arrival.name + suffix);
    revision_.addRelation(arrival.name, {program_.relations[relation].uid});
}

const std::string* Arrivals::nameAt(ComponentId component, RelationId relation) const {
    const auto found = arrivals_.find({component, relation});
    return found == arrivals_.end() ? nullptr : &found->second.name;
}

void Arrivals::adaptReceivers() {
    for (const auto& [place, arrival] : arrivals_) adapt(place.first, place.second, arrival);
}

/// A client may send whatever nodes send. Once they use another name, only a declaration says that it can be sent.
void Arrivals::declareForClients(RelationId relation) {
    const std::string& name = program_.relations[relation].name;
    for (const ComponentId id : program_.syntax.components.ids()) {
        std::vector<Declaration>& declarations = revision_.syntax.components[id].declarations;
        const auto declaresIt = [&](const Declaration& one) {
            return one.kind == DeclarationKind::Input && one.name == name;
        };
        if (program_.clientInputs(id).contains(relation) && std::ranges::none_of(declarations, declaresIt))
            declarations.push_back({DeclarationKind::Input, name, attributeNames(program_.relations[relation])});
    }
}

/// A property reads every fact that has its name. So the rules give up the name of a relation that hides the marker.
void Arrivals::showHiddenMarker(ComponentId component, RelationId marker, const std::string& arriving) {
    const Relation& shown = program_.relations[marker];
    const RelationId hider = *program_.findRelation(component, shown.name);
    if (program_.relations[hider].owner != component ||
        !language::namesInProperties(program_.syntax).contains(shown.name))
        return;
    Component& receiver = revision_.syntax.components[component];
    RuleWriter writer(revision_, language::RuleRole::Alias, hider);
    for (Rule& rule : receiver.rules) language::rename(rule, hider, writer["own"]);
    writer.bind("shown", shown.name).bind("source", arriving).bindColumns(attributeNames(shown), "y");
    writer.write(receiver, R"(
        # Properties see the markers under the name that they were sent with.
        ${shown}(${y}) :- ${source}(${y}))");
    if (program_.relations[hider].arity() == shown.arity()) writer.write(receiver, "${shown}(${y}) :- ${own}(${y})");
}

void Arrivals::adapt(ComponentId component, RelationId relation, const Arrival& arrival) {
    Component& receiver = revision_.syntax.components[component];
    const auto alias = [&](RelationId id, const std::string& source, std::string_view text) {
        RuleWriter(revision_, language::RuleRole::Alias, id).bind("source", source).write(receiver, text);
    };
    constexpr std::string_view takeIn = R"(
        # `${r}` arrives under another name.
        ${r}(${x}) :- ${source}(${x}))";
    declareForClients(relation);
    if (const std::optional<Sealing>& sealing = program_.relations[relation].sealing;
        sealing && !analyses_.usage(component)[sealing->marker].senders.empty()) {
        const std::string arriving = arrival.name + std::string(language::sealedSuffix);
        alias(sealing->marker, arriving, takeIn);
        declareForClients(sealing->marker);
        showHiddenMarker(component, sealing->marker, arriving);
    }
    if (!arrival.replacement) return alias(relation, arrival.name, takeIn);

    const std::string& replacement = program_.relations[*arrival.replacement].name;
    for (Rule& rule : receiver.rules) language::rename(rule, relation, arrival.name);
    for (Declaration& one : receiver.declarations) {
        if (one.kind == DeclarationKind::Log && one.name == replacement) one.name = program_.relations[relation].name;
        if (one.kind == DeclarationKind::Timer && one.name == program_.relations[relation].name)
            one.name = arrival.name;
    }
    alias(relation, replacement, R"(
        # Properties and logs see `${source}` under the name that it was written with.
        ${r}(${x}) :- ${source}(${x}))");
}

}  // namespace perdix::rewrite
