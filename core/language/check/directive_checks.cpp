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

void checkDeclarations(const CheckedProgram& program, Diagnostics& diagnostics) {
    for (const Declaration& declaration : program.syntax.statics.declarations) {
        if (declaration.kind == DeclarationKind::Relation || declaration.kind == DeclarationKind::Output) continue;
        addError(diagnostics, declaration.range,
                 "this directive belongs to a component; put it below a `.component` line");
    }
    for (const ComponentId id : program.syntax.components.ids()) {
        Names timers;
        for (const Declaration& declaration : program.component(id).declarations) {
            if (declaration.kind == DeclarationKind::Timer && !timers.insert(declaration.name).second) {
                addError(diagnostics, declaration.range, fmt::format("`{}` is already a timer", declaration.name));
            }
            if (declaration.kind != DeclarationKind::Log) continue;
            const std::optional<RelationId> relation = program.findRelation(id, declaration.name);
            if (relation && program.relations[*relation].scope == Scope::Static) {
                addError(diagnostics, declaration.range,
                         fmt::format("`{}` is static, so it has no new facts to log", declaration.name));
            }
        }
    }
}

class ClientInputCheck {
public:
    ClientInputCheck(const CheckedProgram& program, ClientInput& input, bool isWorkload, Diagnostics& diagnostics)
        : program_(program), input_(input), isWorkload_(isWorkload), diagnostics_(diagnostics) {}

    void run() {
        checkReceiver();
        for (Term& argument : input_.message.arguments) checkTerm(argument, false);
        if (!input_.output) return;
        for (Term& argument : input_.output->arguments) checkTerm(argument, true);
        const Atom& output = *input_.output;
        if (output.builtIn() || (output.relation() && !program_.relations[*output.relation()].output)) {
            addError(diagnostics_, output.range,
                     fmt::format("`{}` is not an `.output`, so no client gets it", output.name));
        }
    }

private:
    void checkReceiver() {
        const Atom& message = input_.message;
        const std::optional<ComponentId> id = program_.syntax.findComponent(input_.component);
        if (!id) return addError(diagnostics_, message.range, noSuchComponent(program_.syntax, input_.component));
        checkAddress(program_.syntax, {input_.component, input_.instance.value_or(0)}, message.range, diagnostics_);
        if (std::holds_alternative<std::monostate>(message.meaning)) return;
        const bool sent = message.relation() && program_.relations[*message.relation()].scope == Scope::Sent;
        if (!sent || !mentions(program_.component(*id), message.name)) {
            addError(diagnostics_, message.range,
                     fmt::format("`{}` does not receive `{}`; declare it there with `.input`", input_.component,
                                 message.name));
        }
    }

    static bool mentions(const Component& component, const std::string& name) {
        const auto declares = [&](const Declaration& one) {
            return one.name == name && one.kind != DeclarationKind::Output;
        };
        const auto reads = [&](const Rule& rule) {
            return std::ranges::count(atomsOf(rule.body), name, &Atom::name) > 0;
        };
        return std::ranges::any_of(component.declarations, declares) || std::ranges::any_of(component.rules, reads);
    }

    void checkTerm(Term& term, bool inOutput) {
        auto* operation = std::get_if<Operation>(&term.node);
        if (auto* placeholder = std::get_if<Placeholder>(&term.node)) {
            checkPlaceholder(*placeholder, term.range, inOutput);
        } else if (const auto* value = term.as<Value>()) {
            warnOfLigatures(*value, term.range, diagnostics_);
            if (const Address* address = addressOf(term)) {
                checkAddress(program_.syntax, *address, term.range, diagnostics_);
            }
        } else if (operation && !isArithmetic(term) && (operation->op == Operator::MakeTuple || constantOf(term))) {
            for (Term& item : operation->operands) checkTerm(item, inOutput);
        } else if (inOutput && term.as<Variable>() && variables_.insert(term.as<Variable>()->name).second) {
            term.node = Wildcard{};
        } else if (!inOutput || !term.as<Wildcard>()) {
            addError(diagnostics_, term.range,
                     fmt::format("expected a value{}{}, but found `{}`",
                                 isWorkload_ ? " or a placeholder such as `$id`" : "", inOutput ? " or `_`" : "",
                                 toString(term)));
        }
    }

    void checkPlaceholder(Placeholder& placeholder, const SourceRange& range, bool inOutput) {
        const auto report = [&](std::string_view problem) {
            addError(diagnostics_, range, fmt::format("`{}` {}", range.text(), problem));
        };
        if (!isWorkload_) return report("has a meaning only in `.workload`");
        const bool bareKey = placeholder.kind == PlaceholderKind::Key && placeholder.keyCount == 0;
        if (!inOutput) {
            if (bareKey) report("needs the number of keys, as in `$key(1000)`");
            return sent_.push_back(placeholder);
        }
        const auto same = std::ranges::find_if(
            sent_, [&](const Placeholder& one) { return bareKey ? one.kind == placeholder.kind : one == placeholder; });
        if (same != sent_.end()) {
            placeholder = *same;
        } else if (placeholder.kind != PlaceholderKind::Client) {
            report("is not in the command, so no reply can carry it");
        }
    }

    const CheckedProgram& program_;
    ClientInput& input_;
    bool isWorkload_;
    Diagnostics& diagnostics_;
    std::vector<Placeholder> sent_;
    Names variables_;
};

}  // namespace

void checkAddress(const Program& program, const Address& address, const SourceRange& range, Diagnostics& diagnostics) {
    const auto report = [&](const std::string& reason) {
        addError(diagnostics, range, fmt::format("there is no `{}`: {}", toString(address), reason));
    };
    if (address.isClient()) {
        if (address.instance != 0 || address.partition != 0) report("only `client[0]` is in every run");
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

void checkDirectives(CheckedProgram& program, Diagnostics& diagnostics) {
    checkComponents(program.syntax, program.limits, diagnostics);
    checkDeclarations(program, diagnostics);
    if (program.syntax.workload) ClientInputCheck(program, *program.syntax.workload, true, diagnostics).run();
    for (ClientInput& input : program.syntax.scenario) ClientInputCheck(program, input, false, diagnostics).run();
    for (const ForcedStep& forced : program.syntax.forcedSteps) {
        diagnostics.push_back(
            {Severity::Warning, {}, fmt::format("this program may be unsafe: `{}` was forced", forced.step)});
    }
}

}  // namespace perdix::language
