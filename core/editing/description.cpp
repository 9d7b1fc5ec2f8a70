#include "core/editing/description.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/overloaded.h"
#include "core/language/spelling.h"
#include "core/rewrite/explanations.h"

namespace perdix::editing {
namespace {

using Lines = std::vector<std::string>;

struct BuiltInHelp {
    std::string_view parameters;
    std::string_view meaning;
};

BuiltInHelp helpFor(BuiltIn builtIn) {
    switch (builtIn) {
    case BuiltIn::Self: return {"a", "`a` is this node's address, or that of the node which it stands for"};
    case BuiltIn::Client: return {"a", "`a` is a client's address"};
    case BuiltIn::Range: return {"low, high, n", "`n` is at least `low`, and less than `high`"};
    case BuiltIn::Element: return {"set, x", "`x` is in the set"};
    case BuiltIn::Instance: return {"a, i", "`i` is the index of the address `a`"};
    case BuiltIn::Hash: return {"value, h", "`h` is the first 63 bits of the value's SHA-256"};
    case BuiltIn::Sign: return {"value, s", "`s` is this node's signature of the value"};
    case BuiltIn::Verify: return {"value, s", "`s` is some node's signature of the value"};
    case BuiltIn::VerifyBy: return {"value, s, signer", "`s` is the signer's signature of the value"};
    case BuiltIn::Encrypt: return {"value, cipher", "`cipher` is the value, encrypted"};
    case BuiltIn::Decrypt: return {"cipher, value", "`value` is the cipher, decrypted"};
    case BuiltIn::Partition: return {"a, key, p", "`p` is the partition of instance `a` that owns the key"};
    case BuiltIn::PartitionsOf: return {"a, p", "`p` is a partition of instance `a`"};
    case BuiltIn::PhysicalAddress: return {"a", "`a` is the address of this very process, partition and all"};
    case BuiltIn::TickNumber: return {"t", "the node has had `t` ticks before this one"};
    }
    return {};
}

BuiltInHelp helpFor(Operator function) {
    switch (function) {
    case Operator::Min: return {"a, b", "the lesser of two values"};
    case Operator::Max: return {"a, b", "the greater of two values"};
    case Operator::Size: return {"set", "the number of values in the set"};
    case Operator::Union: return {"a, b", "the set of the values that are in either set"};
    case Operator::Concat: return {"a, b", "the string `a` followed by the string `b`"};
    default: return {};
    }
}

std::string_view meaningOf(PropertyKind kind) {
    switch (kind) {
    case PropertyKind::Never: return "It is broken if the body matches the facts that have held so far in some run.";
    case PropertyKind::NeverNow:
        return "It is broken if the body matches the present facts, in some state of some run.";
    case PropertyKind::NeverFinally:
        return "It is broken if the body matches the present facts when a run has calmed down.";
    case PropertyKind::Sometimes: break;
    }
    return "It is broken if the body matches in no run, so it guards against a scenario that shows nothing.";
}

std::string typedSignature(const Relation& relation) {
    Lines attributes;
    for (const Attribute& attribute : relation.attributes)
        attributes.push_back(fmt::format("{}: {}", attribute.name, toString(attribute.type)));
    return fmt::format("`{}({})`", relation.name, fmt::join(attributes, ", "));
}

std::string originOf(const CheckedProgram& program, const RelationUsage& usage) {
    std::set<std::string> senders;
    for (const RuleRef sender : usage.senders) senders.insert('`' + program.component(sender.component).name + '`');
    if (usage.fromClients) senders.insert("clients");
    Lines ways;
    if (usage.timer) ways.emplace_back("comes from a timer");
    if (!senders.empty()) ways.push_back(fmt::format("arrives from {}", fmt::join(senders, ", ")));
    if (!usage.derivers.empty()) ways.push_back("is derived by " + counted(usage.derivers.size(), "rule"));
    return fmt::format("{}", fmt::join(ways, ", and "));
}

std::string_view lifetimeOf(const RelationUsage& usage) {
    if (usage.persisted) return "Its facts are kept for ever.";
    return usage.carried ? "A rule carries facts into the next tick." : "No rule carries its facts into the next tick.";
}

void addDependencies(const Analyses& analyses, ComponentId component, RelationId id, Lines& lines) {
    for (const rewrite::Arrow& arrow : rewrite::explainDependencies(analyses, component, {})) {
        if (arrow.from.relation != id) continue;
        const std::string line =
            fmt::format("`{}`  {}.", rewrite::toString(arrow, analyses.program()), arrow.derivation);
        if (std::ranges::count(lines, line) == 0) lines.push_back(line);
    }
}

Lines describeRelation(const Analyses& analyses, RelationId id) {
    const CheckedProgram& program = analyses.program();
    const Relation& relation = program.relations[id];
    Lines lines{typedSignature(relation)};
    if (relation.listsCrashed) {
        lines.emplace_back(
            "Built in. It holds for each node that has crashed. Only properties and the observer can read it.");
    } else if (relation.scope == Scope::Observed) {
        lines.emplace_back(
            "The observer derives it for the properties. It is no part of the protocol, and no node has it.");
    } else if (relation.owner && program.restartSignalOf(*relation.owner) == id) {
        lines.emplace_back("Built in. It holds in a node's first tick after a restart.");
    }
    if (relation.scope == Scope::Static) lines.emplace_back("Static: the same on every node, and in every tick.");
    if (relation.output) lines.emplace_back("An output: it is sent to clients.");
    if (relation.marks)
        lines.push_back(fmt::format("It arrives with each bundle of `{}`.", program.relations[*relation.marks].name));
    for (const ComponentId component : program.syntax.components.ids()) {
        const RelationUsage& usage = analyses.usage(component)[id];
        const std::string origin = originOf(program, usage);
        if (origin.empty()) continue;
        lines.push_back(fmt::format("On `{}` it {}. {}{}", program.component(component).name, origin, lifetimeOf(usage),
                                    usage.logged ? " New ones are logged." : ""));
        addDependencies(analyses, component, id, lines);
    }
    return lines;
}

Lines describeComponent(const Component& component) {
    const std::string partitions =
        component.partitions > 1 ? fmt::format(", each of {} partitions", component.partitions) : "";
    return {fmt::format("`{}` is a component with {} and {}{}.", component.name,
                        counted(component.rules.size(), "rule"), counted(component.instances, "instance"), partitions),
            fmt::format("`{}(a)` holds for the address of each instance.", component.name)};
}

Lines describeParameter(const Parameter& parameter) {
    const auto* value = std::get_if<Value>(&parameter.value);
    const bool isComputed = value && toString(*value) != parameter.definition;
    return {fmt::format("`${} = {}`{}", parameter.name, parameter.definition,
                        isComputed ? fmt::format(", which is `{}`", toString(*value)) : ""),
            fmt::format("A parameter. On the command line, `--set {}=…` gives it another value.", parameter.name)};
}

}  // namespace

std::string signatureText(Operator function) {
    return fmt::format("{}({})", language::spell(language::functionSpellings, function), helpFor(function).parameters);
}

std::string signatureText(const Relation& relation) {
    Lines names;
    for (const Attribute& attribute : relation.attributes) names.push_back(attribute.name);
    return fmt::format("{}({})", relation.name, fmt::join(names, ", "));
}

std::string signatureText(BuiltIn builtIn) {
    return fmt::format("{}({})", signatureOf(builtIn).name, helpFor(builtIn).parameters);
}

std::string describe(const Analyses& analyses, const Referent& referent) {
    const Lines lines =
        std::visit(language::Overloaded{
                       [&](RelationId id) { return describeRelation(analyses, id); },
                       [&](ComponentId id) { return describeComponent(analyses.program().component(id)); },
                       [](BuiltIn builtIn) {
                           return Lines{'`' + signatureText(builtIn) + '`',
                                        fmt::format("Built in. It holds when {}.", helpFor(builtIn).meaning)};
                       },
                       [&](ParameterId id) {
                           return describeParameter(analyses.program().syntax.parameters[static_cast<std::size_t>(id)]);
                       },
                       [](Operator function) {
                           return Lines{'`' + signatureText(function) + '`',
                                        fmt::format("A function. It gives {}.", helpFor(function).meaning)};
                       },
                       [](PropertyKind kind) {
                           return Lines{fmt::format("`{} BODY`", language::spell(language::propertySpellings, kind)),
                                        fmt::format("A property. {}", meaningOf(kind))};
                       },
                       [](const StatementVariable& variable) {
                           return Lines{fmt::format("`{}: {}`", variable.name, toString(variable.type))};
                       },
                   },
                   referent);
    return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace perdix::editing
