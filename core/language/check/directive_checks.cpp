#include <fmt/format.h>

#include <algorithm>

#include "core/language/check/checks.h"
#include "core/language/limits.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/printer.h"

namespace perdix::language {
namespace {

void checkStandIn(const Program& program, ComponentId id, Diagnostics& diagnostics) {
    const Component& component = program.components[id];
    const std::optional<ComponentId> original = program.findComponent(*component.standsFor);
    if (!original) return addError(diagnostics, component.range, noSuchComponent(program, *component.standsFor));
    const Component& other = program.components[*original];
    if (*original >= id || other.standsFor || other.instances != component.instances) {
        addError(
            diagnostics, component.range,
            fmt::format("`{}` can stand only for an earlier component that has as many instances and stands for no "
                        "other",
                        component.name));
    }
}

void checkComponents(const Program& program, const Limits& limits, Diagnostics& diagnostics) {
    std::int64_t nodes = 0;
    for (const ComponentId id : program.components.ids()) {
        const Component& component = program.components[id];
        const auto report = [&](const std::string& message) { addError(diagnostics, component.range, message); };
        if (component.name.empty()) continue;
        if (const ComponentId first = *program.findComponent(component.name); first != id) {
            report(fmt::format("there is already a component `{}`, on line {}", component.name,
                               program.components[first].range.start().line));
        }
        if (isReservedComponentName(component.name)) {
            report(fmt::format("`{}` is built in, and cannot name a component", component.name));
        }
        if (component.standsFor) checkStandIn(program, id, diagnostics);
        const bool wasWithinLimit = nodes <= limits[Limit::Nodes];
        nodes += std::int64_t{component.instances} * component.partitions;
        if (wasWithinLimit && nodes > limits[Limit::Nodes]) report(limits.tooManyNodes());
    }
}

void checkDomainClauses(const Program& program, Diagnostics& diagnostics) {
    for (const DomainClause& clause : program.domainClauses) {
        const auto report = [&](const std::string& message) { addError(diagnostics, clause.range, message); };
        const std::optional<ComponentId> id = program.findComponent(clause.component);
        if (!id) {
            report(noSuchComponent(program, clause.component));
        } else if (const std::optional<std::string>& original = program.components[*id].standsFor) {
            report(fmt::format("this line is about a whole fault domain, so it must name `{}`, which `{}` stands for",
                               *original, clause.component));
        } else if (clause.kind == DomainClauseKind::Restartable &&
                   program.has(DomainClauseKind::NoRestart, clause.component)) {
            report(fmt::format("another line assumes that `{}` does not restart", clause.component));
        }
    }
}

void checkUniqueClaim(const CheckedProgram& program, ComponentId component, const Declaration& claim,
                      Diagnostics& diagnostics) {
    const std::optional<RelationId> relation = program.findRelation(component, claim.name);
    if (!relation) return;
    std::vector<std::string> names;
    for (const Attribute& attribute : program.relations[*relation].attributes) names.push_back(attribute.name);
    if (std::ranges::count(names, claim.attributes.front()) > 0) return;
    addError(diagnostics, claim.range,
             fmt::format("`{}` has no attribute `{}`{}", claim.name, claim.attributes.front(),
                         didYouMean(claim.attributes.front(), names)));
}

void checkDeclarations(const CheckedProgram& program, Diagnostics& diagnostics) {
    for (const Declaration& declaration : program.syntax.statics.declarations) {
        if (declaration.kind == DeclarationKind::Relation || declaration.kind == DeclarationKind::Output) continue;
        addError(diagnostics, declaration.range,
                 "this directive belongs to a component; put it below a `.component` line");
    }
    for (const Declaration& declaration : program.syntax.observer.declarations) {
        if (declaration.kind == DeclarationKind::Relation) continue;
        addError(diagnostics, declaration.range,
                 "this directive belongs to a component, and not to the observer; put it above the `.observer` line");
    }
    for (const ComponentId id : program.syntax.components.ids()) {
        Names timers;
        for (const Declaration& declaration : program.component(id).declarations) {
            if (declaration.kind == DeclarationKind::Timer && !timers.insert(declaration.name).second) {
                addError(diagnostics, declaration.range, fmt::format("`{}` is already a timer", declaration.name));
            }
            if (declaration.kind == DeclarationKind::AssumeUnique)
                checkUniqueClaim(program, id, declaration, diagnostics);
            if (declaration.kind != DeclarationKind::Log) continue;
            const std::optional<RelationId> relation = program.findRelation(id, declaration.name);
            if (relation && program.relations[*relation].scope == Scope::Static) {
                addError(diagnostics, declaration.range,
                         fmt::format("`{}` is static, so it has no new facts to log", declaration.name));
            }
        }
    }
}

}  // namespace

void checkAddress(const Program& program, const Address& address, const SourceRange& range, Diagnostics& diagnostics,
                  int clients) {
    const auto report = [&](const std::string& reason) {
        addError(diagnostics, range, fmt::format("there is no `{}`: {}", toString(address), reason));
    };
    if (address.isClient()) {
        if (address.instance < clients && address.partition == 0) return;
        report(clients == 1 ? "only `client[0]` is in every run"
                            : fmt::format("the scenario has {}", counted(clients, "client")));
        return;
    }
    const std::optional<ComponentId> id = program.findComponent(address.component);
    if (!id) return addError(diagnostics, range, noSuchComponent(program, address.component));
    const Component& component = program.components[*id];
    if (address.instance >= component.instances) {
        report(fmt::format("`{}` has {}", component.name, counted(component.instances, "instance")));
    } else if (address.partition >= component.partitions) {
        report(fmt::format("`{}` has {}", component.name, counted(component.partitions, "partition")));
    }
}

void warnOfLigatures(const Value& value, const SourceRange& range, Diagnostics& diagnostics) {
    const auto* text = std::get_if<std::string>(&value.data);
    if (!text || withoutLigatures(*text) == *text) return;
    diagnostics.push_back({Severity::Warning, range,
                           fmt::format("this string has a ligature or an unusual space, so it differs from `{}`",
                                       toString(Value{withoutLigatures(*text)}))});
}

void checkDirectives(const CheckedProgram& program, Diagnostics& diagnostics) {
    checkComponents(program.syntax, program.limits, diagnostics);
    checkDomainClauses(program.syntax, diagnostics);
    checkDeclarations(program, diagnostics);
    for (const ForcedStep& forced : program.syntax.forcedSteps) {
        diagnostics.push_back(
            {Severity::Warning, {}, fmt::format("this program may be unsafe: `{}` was forced", forced.step)});
    }
}

}  // namespace perdix::language
