#include "core/language/check/relation_table.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/located.h"
#include "core/language/renaming.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix::language {
namespace {

constexpr std::string_view unnamed = "_";

std::vector<std::string> columnNames(const std::vector<const Term*>& columns) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const Term* column : columns)
        names.emplace_back(column->as<Variable>() ? column->as<Variable>()->name : unnamed);
    return names;
}

std::optional<RelationId> lookUp(const std::map<std::string, RelationId>& names, const std::string& name) {
    const auto found = names.find(name);
    return found == names.end() ? std::nullopt : std::optional(found->second);
}

bool isInterface(const Declaration& declaration) {
    return declaration.kind == DeclarationKind::Input || declaration.kind == DeclarationKind::Output;
}

/// Whether the scenario or the workload sends this relation to the component.
bool clientSends(const Program& program, const Component& component, const std::string& name) {
    return std::ranges::any_of(clientInputsOf(program), [&](const ClientInput* input) {
        return input->component == component.name && input->message.name == name;
    });
}

const Atom* findReader(const Section& section, std::string_view name) {
    for (const Rule& rule : section.rules) {
        for (const Atom* atom : atomsOf(rule.body)) {
            if (atom->name == name) return atom;
        }
    }
    return nullptr;
}

}  // namespace

RelationTable::RelationTable(CheckedProgram& program, Diagnostics& diagnostics)
    : program_(program), diagnostics_(diagnostics), locals_(program.syntax.components.size()) {
    defineShared();
    for (const ComponentId id : program_.syntax.components.ids()) {
        const Component& component = program_.component(id);
        generated_[component.name] = program_.relations.add({.name = component.name,
                                                             .scope = Scope::Static,
                                                             .attributes = {{"node"}},
                                                             .lists = id,
                                                             .range = component.range});
        for (const Rule& rule : component.rules) defineSeal(rule);
    }
    for (const ComponentId id : program_.syntax.components.ids()) defineLocals(id);
    defineRestartSignals();
    defineObserved();
    nameAttributes();
}

void RelationTable::defineShared() {
    const Program& syntax = program_.syntax;
    for (const Declaration& one : syntax.statics.declarations) {
        if (one.kind == DeclarationKind::Relation) define({}, Scope::Static, one.name, one.attributes, one.range);
        if (isInterface(one)) define({}, Scope::Sent, one.name, one.attributes, one.range);
    }
    for (const Rule& rule : syntax.statics.rules) {
        if (rule.origin == RuleOrigin::PersistDirective) continue;
        define({}, rule.destination ? Scope::Sent : Scope::Static, rule.head.name, columnNames(headColumns(rule)),
               rule.head.range);
    }
    for (const Component& component : syntax.components) {
        for (const Declaration& one : component.declarations) {
            if (isInterface(one) ||
                (one.kind == DeclarationKind::Relation && clientSends(syntax, component, one.name))) {
                define({}, Scope::Sent, one.name, one.attributes, one.range);
            }
        }
    }
    for (const Component& component : syntax.components) {
        for (const Rule& rule : component.rules) {
            if (rule.destination)
                define({}, Scope::Sent, rule.head.name, columnNames(headColumns(rule)), rule.head.range);
        }
    }
}

void RelationTable::defineLocals(ComponentId id) {
    const Component& component = program_.component(id);
    for (const Declaration& one : component.declarations) {
        if (one.kind == DeclarationKind::Relation || one.kind == DeclarationKind::Timer) {
            define(id, Scope::Local, one.name, one.attributes, one.range);
        }
    }
    for (const Rule& rule : component.rules) {
        const std::optional<RelationId> generated = findGenerated(rule.head.name);
        const bool carriesMarker = generated && program_.relations[*generated].marks && carriesForward(rule);
        const bool lacksArity = rule.origin == RuleOrigin::PersistDirective && rule.head.arguments.empty();
        if (rule.destination || carriesMarker || lacksArity) continue;
        define(id, Scope::Local, rule.head.name, columnNames(headColumns(rule)), rule.head.range);
    }
    // `.persist r` is a rule for `r`, but only a use of `r` can tell its arity.
    for (const Rule& persist : component.rules) {
        const std::string& name = persist.head.name;
        if (persist.origin != RuleOrigin::PersistDirective || findDefined(id, name) || findGenerated(name)) continue;
        for (const Rule& rule : component.rules) {
            for (const Atom* atom : atomsOf(rule.body)) {
                if (rule.origin == RuleOrigin::PersistDirective || atom->name != name) continue;
                define(id, Scope::Local, name, {atom->arguments.size(), std::string(unnamed)}, persist.head.range);
            }
        }
    }
}

void RelationTable::defineRestartSignals() {
    const std::string name(restartedName);
    const Program& syntax = program_.syntax;
    const bool isWatched = !isInProtocol(name) && namesInProperties(syntax).contains(name);
    for (const ComponentId id : syntax.components.ids()) {
        const Atom* reader = findReader(syntax.components[id], name);
        if ((reader || isWatched) && !findDefined(id, name) && !findGenerated(name))
            define(id, Scope::Local, name, {}, reader ? reader->range : syntax.components[id].range);
    }
}

bool RelationTable::isInProtocol(const std::string& name) const {
    return findDefined({}, name) || findGenerated(name) || !findLocals(name).empty();
}

void RelationTable::defineObserved() {
    const Observer& observer = program_.syntax.observer;
    for (const Declaration& one : observer.declarations) {
        if (one.kind == DeclarationKind::Relation) defineObserved(one.name, one.attributes, one.range);
    }
    for (const Rule& rule : observer.rules) {
        if (rule.kind == RuleKind::SameTick)
            defineObserved(rule.head.name, columnNames(headColumns(rule)), rule.head.range);
    }
    const std::string crashed(crashedName);
    if (isInProtocol(crashed) || findObserved(crashed) || !namesInProperties(program_.syntax).contains(crashed)) return;
    observed_[crashed] = program_.relations.add(
        {.name = crashed, .scope = Scope::Observed, .attributes = {{"node"}}, .listsCrashed = true});
}

void RelationTable::defineObserved(const std::string& name, const std::vector<std::string>& attributes,
                                   const SourceRange& range) {
    if (findObserved(name)) return;
    if (isInProtocol(name)) {
        addError(diagnostics_, range,
                 fmt::format("the protocol already has a `{}`, so the observer's relation needs another name", name));
    }
    Relation relation{.name = name, .scope = Scope::Observed, .range = range};
    for (const std::string& attribute : attributes) relation.attributes.push_back({attribute});
    observed_[name] = program_.relations.add(std::move(relation));
}

std::optional<RelationId> RelationTable::findObserved(const std::string& name) const {
    return lookUp(observed_, name);
}

RelationId RelationTable::locate(RelationId relation) {
    const auto [entry, added] = located_.try_emplace(relation, program_.relations.size());
    if (!added) return entry->second;
    const Relation& base = program_.relations[relation];
    Relation located{.name = locatedName(base.name),
                     .scope = Scope::Observed,
                     .attributes = base.attributes,
                     .range = base.range,
                     .locates = relation};
    located.attributes.insert(located.attributes.begin(), {"node"});
    return program_.relations.add(std::move(located));
}

void RelationTable::define(SectionId section, Scope scope, const std::string& name, std::vector<std::string> attributes,
                           const SourceRange& range) {
    if (const std::optional<RelationId> known = findDefined(section, name)) {
        const Relation& relation = program_.relations[*known];
        if ((relation.scope == Scope::Static) != (scope == Scope::Static)) {
            addError(diagnostics_, range,
                     fmt::format("`{}` is static, as it is defined above the first component, so it cannot also be "
                                 "sent or belong to a component",
                                 name));
        }
        return;
    }
    Relation relation{.name = name, .scope = scope, .owner = section, .range = range};
    for (std::string& attribute : attributes) relation.attributes.push_back({std::move(attribute)});
    (section ? locals_[*section] : shared_)[name] = program_.relations.add(std::move(relation));
}

void RelationTable::defineSeal(const Rule& rule) {
    const Atom* sealed = sealedAtom(rule);
    if (!sealed || !rule.destination) return;
    const RelationId id = shared_.at(rule.head.name);
    if (program_.relations[id].arity() != headColumns(rule).size()) return;
    const std::vector<Term>& arguments = rule.head.arguments;
    const auto first =
        static_cast<std::size_t>(std::ranges::find_if(arguments, &Term::as<Aggregate>) - arguments.begin());
    const std::size_t width = sealed->arguments.size();
    if (const std::optional<Sealing>& known = program_.relations[id].sealing) {
        if (known->first != first || known->width != width) {
            addError(diagnostics_, rule.head.range,
                     fmt::format("another rule seals other columns of `{}`", rule.head.name));
        }
        return;
    }
    Relation marker{.name = rule.head.name + std::string(sealedSuffix),
                    .scope = Scope::Sent,
                    .marks = id,
                    .range = rule.head.range};
    for (std::size_t column = 0; column < program_.relations[id].arity(); ++column) {
        if (column < first || column >= first + width)
            marker.attributes.push_back(program_.relations[id].attributes[column]);
    }
    const RelationId markerId = generated_[marker.name] = program_.relations.add(marker);
    program_.relations[id].sealing = Sealing{markerId, first, width};
}

/// A `.relation` line has the last word. Otherwise an attribute takes the first name that any rule gives it.
void RelationTable::nameAttributes() {
    const auto offer = [&](SectionId section, const std::string& name, const std::vector<std::string>& names,
                           bool insist) {
        const std::optional<RelationId> id = findDefined(section, name);
        if (!id || program_.relations[*id].arity() != names.size()) return;
        for (std::size_t column = 0; column < names.size(); ++column) {
            std::string& current = program_.relations[*id].attributes[column].name;
            if (insist || current == unnamed) current = names[column];
        }
    };
    const auto offerAll = [&](SectionId id, const Section& section) {
        for (const Declaration& one : section.declarations) {
            if (one.kind == DeclarationKind::Relation) offer(id, one.name, one.attributes, true);
        }
        for (const Rule& rule : section.rules) {
            offer(id, rule.head.name, columnNames(headColumns(rule)), false);
            for (const Atom* atom : atomsOf(rule.body)) offer(id, atom->name, columnNames(argumentsOf(*atom)), false);
        }
    };
    offerAll({}, program_.syntax.statics);
    for (const ComponentId id : program_.syntax.components.ids()) offerAll(id, program_.component(id));
    for (Relation& relation : program_.relations) {
        Names taken;
        for (Attribute& attribute : relation.attributes) {
            attribute.name = takeFreshName(attribute.name == unnamed ? "value" : attribute.name, taken);
        }
    }
}

std::optional<RelationId> RelationTable::findDefined(SectionId section, const std::string& name) const {
    const std::optional<RelationId> local = section ? lookUp(locals_[*section], name) : std::nullopt;
    return local ? local : lookUp(shared_, name);
}

std::optional<RelationId> RelationTable::findGenerated(const std::string& name) const {
    return lookUp(generated_, name);
}

std::vector<RelationId> RelationTable::findLocals(const std::string& name) const {
    std::vector<RelationId> found;
    for (const auto& names : locals_) {
        if (const std::optional<RelationId> id = lookUp(names, name)) found.push_back(*id);
    }
    return found;
}

std::vector<std::string> RelationTable::visibleNames(SectionId section) const {
    std::vector<std::string> names;
    for (const Relation& relation : program_.relations) {
        if (!relation.locates && (!relation.owner || relation.owner == section)) names.push_back(relation.name);
    }
    for (const BuiltInSignature& builtIn : builtIns()) names.emplace_back(builtIn.name);
    return names;
}

}  // namespace perdix::language
