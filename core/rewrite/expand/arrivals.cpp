#include "core/rewrite/expand/arrivals.h"

#include <algorithm>

#include "core/language/renaming.h"
#include "core/language/spelling.h"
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

void Arrivals::adapt(ComponentId component, RelationId relation, const Arrival& arrival) {
    Component& receiver = revision_.syntax.components[component];
    const auto alias = [&](RelationId id, const std::string& source, std::string_view text) {
        RuleWriter(revision_, language::RuleRole::Alias, id).bind("source", source).write(receiver, text);
    };
    constexpr std::string_view takeIn = R"(
        # `${r}` arrives under another name.
        ${r}(${x}) :- ${source}(${x}))";
    if (const std::optional<Sealing>& sealing = program_.relations[relation].sealing;
        sealing && !analyses_.usage(component)[sealing->marker].senders.empty())
        alias(sealing->marker, arrival.name + std::string(language::sealedSuffix), takeIn);
    if (!arrival.replacement) return alias(relation, arrival.name, takeIn);

    const std::string& replacement = program_.relations[*arrival.replacement].name;
    for (Rule& rule : receiver.rules) language::rename(rule, relation, arrival.name);
    for (Declaration& one : receiver.declarations) {
        if (one.kind == DeclarationKind::Log && one.name == replacement) one.name = program_.relations[relation].name;
    }
    alias(relation, replacement, R"(
        # Properties and logs see `${source}` under the name that it was written with.
        ${r}(${x}) :- ${source}(${x}))");
}

}  // namespace perdix::rewrite
