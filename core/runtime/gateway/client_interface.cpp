#include "core/runtime/gateway/client_interface.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/engine/client_atoms.h"
#include "core/runtime/gateway/sender_columns.h"

namespace perdix::runtime {
namespace {

template <class Map>
std::vector<std::string> keysOf(const Map& map) {
    std::vector<std::string> keys;
    keys.reserve(map.size());
    for (const auto& [key, item] : map) keys.push_back(key);
    return keys;
}

/// Whether the rule does nothing with the atom's client but send to it.
bool onlySendsTo(const Rule& rule, const Atom& atom) {
    const auto* client = atom.arguments.front().as<Variable>();
    if (!client) return true;
    int uses = 0;
    forEachTerm(rule, [&](const Term& term) { uses += isVariable(term, client->name) ? 1 : 0; });
    return rule.kind == RuleKind::Message && isVariable(*headTerms(rule).back(), client->name) && uses == 2;
}

}  // namespace

std::string excerptOf(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::size_t length = std::min(text.size(), longest);
    while (length > 0 && length < text.size() && continuesCharacter(text[length])) --length;
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' '; }, ' ');
    return fmt::format("`{}{}`", shown, length < text.size() ? "…" : "");
}

std::string Input::signature() const {
    std::string attributes;
    for (const Attribute& attribute : relation->attributes)
        attributes += (attributes.empty() ? "" : ", ") + attribute.name + ": " + toString(attribute.type);
    return fmt::format("`{}({})`", relation->name, attributes);
}

ClientInterface::ClientInterface(const Executable& executable) : deployment_(executable.deployment()) {
    const CheckedProgram& program = executable.program();
    const SenderColumns senders(program);
    for (const ComponentId id : program.syntax.components.ids()) {
        const Component& component = program.component(id);
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind != DeclarationKind::Input) continue;
            const RelationId relation = *program.findRelation(id, declaration.name);
            Input input{&program.relations[relation], executable.channelOf(relation), {}};
            for (std::size_t column = 0; column < input.relation->arity(); ++column)
                input.mayNameNodes.push_back(!senders.contains(relation, column));
            Receiver& receiver = receivers_[component.name];
            receiver.instances = deployment_.instancesOf(id);
            receiver.inputs.emplace(declaration.name, std::move(input));
        }
    }
}

const ClientInterface::Receiver& ClientInterface::receiver(std::string_view component) const {
    const auto found = receivers_.find(component);
    if (found != receivers_.end()) return found->second;
    if (receivers_.empty()) throw BadLine("the program has no `.input`");
    throw BadLine(fmt::format("{} is no component that takes inputs; send to {}", excerptOf(component),
                              quotedList(keysOf(receivers_))));
}

const Input& ClientInterface::input(std::string_view component, std::string_view relation) const {
    const auto& inputs = receiver(component).inputs;
    const auto found = inputs.find(relation);
    if (found != inputs.end()) return found->second;
    throw BadLine(fmt::format("{} is no `.input` of `{}`, which takes {}", excerptOf(relation), component,
                              quotedList(keysOf(inputs))));
}

void ClientInterface::findNodes(const Target& target, std::vector<NodeId>& nodes) const {
    const std::vector<NodeId>& instances = receiver(target.component).instances;
    if (!target.instance) {
        nodes = instances;
        return;
    }
    const auto partitions = static_cast<std::size_t>(deployment_[instances.front()].partitions);
    const bool hasInstance = *target.instance < std::ssize(instances);
    if (!hasInstance || std::cmp_greater_equal(target.partition, partitions)) {
        throw BadLine(fmt::format(
            "there is no node {}; `{}` has {}, numbered from 0",
            toString(Address{std::string(target.component), *target.instance, target.partition}), target.component,
            hasInstance ? counted(partitions, "partition") : counted(instances.size(), "instance")));
    }
    nodes.assign(1, NodeId(instances[*target.instance].index + target.partition));
}

void ClientInterface::checkAddress(const Address& address, const Address& sender, const Input& input,
                                   std::size_t column) const {
    if (address == sender) return;
    if (address.isClient()) throw BadLine("a client can name no other client; write `$client` for your own address");
    const std::optional<NodeId> node = deployment_.find(address);
    // A node that a step has added is none of the client's business.
    if (!node || deployment_[deployment_[*node].self].component != deployment_[*node].component)
        throw BadLine("there is no node " + excerptOf(toString(address)));
    if (input.mayNameNodes[column]) return;
    throw BadLine(fmt::format(
        "`{}` of `{}` says who sends it, so it takes `$client` and no node. If it should take nodes, give the program "
        "a `.send` line with one there",
        input.relation->attributes[column].name, input.relation->name));
}

Diagnostics warningsForServing(const CheckedProgram& program) {
    Diagnostics warnings;
    const auto check = [&](const Section& section) {
        for (const Rule& rule : section.rules) {
            for (const Atom* atom :
                 engine::atomsListingClients(sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body))) {
                if (onlySendsTo(rule, *atom)) continue;
                warnings.push_back(
                    {Severity::Warning, atom->range,
                     "a served program has no list of its clients, so this gives only `client[0]`, which "
                     "stands for all connections. To tell clients apart, put `$client` in their inputs"});
            }
        }
    };
    check(program.syntax.statics);
    for (const Component& component : program.syntax.components) check(component);
    return warnings;
}

}  // namespace perdix::runtime
