#include "core/exchange/hydroflow/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/exchange/foreign_rules.h"
#include "core/exchange/hydroflow/rust_text.h"
#include "core/language/printer.h"

namespace perdix::exchange::hydroflow {
namespace {

bool holdsOwnNumber(const Port& port) {
    std::string name;
    for (const unsigned char letter : port.name) {
        if (letter != '_') name += static_cast<char>(std::tolower(letter));
    }
    const auto isName = [&](std::string_view prefix) { return name == fmt::format("{}id", prefix); };
    return std::ranges::any_of(std::array{"", "my", "self", "own", "node"}, isName) ||
           squeezed(port.snippets.front()).find("(my_id.clone())") != std::string::npos;
}

/// The components that get messages which are addressed straight from the table.
Names addresseesOf(const Port& port, const Block& block, const Wiring& wiring) {
    Names addressees;
    for (const Statement& statement : block.statements) {
        const auto* rule = std::get_if<Rule>(&statement);
        const auto* destination = rule && rule->destination ? rule->destination->as<Variable>() : nullptr;
        if (!destination) continue;
        const auto givesIt = [&](const Atom* atom) {
            return atom->name == port.name && !atom->negated && atom->arguments.size() == 1 &&
                   isVariable(atom->arguments.front(), destination->name);
        };
        const std::optional<End>& receiver = wiring.routes.at({&block, rule->head.name}).receiver;
        if (std::ranges::any_of(atomsOf(rule->body), givesIt))
            addressees.insert(receiver ? receiver->block->name : std::string(clientName));
    }
    return addressees;
}

Atom selfIs(const Term& node) {
    return makeBuiltIn(BuiltIn::Self, {node});
}

/// The atom's one argument gives the nodes.
Rule numbersOf(const std::string& table, const Atom& nodes) {
    const Term number = makeVariable("number");
    return {.head = makeAtom(table, {number}),
            .body = {nodes, makeBuiltIn(BuiltIn::Instance, {nodes.arguments.front(), number})}};
}

bool persists(const Block& block, const std::string& name) {
    return std::ranges::any_of(block.statements, [&](const Statement& statement) {
        const auto* rule = std::get_if<Rule>(&statement);
        return rule && rule->origin == RuleOrigin::PersistDirective && rule->head.name == name;
    });
}

}  // namespace

bool isTimer(const Port& port, const Block& block) {
    const std::string code = squeezed(port.snippets.front());
    const bool isStream = code.starts_with("source_stream") || code.starts_with("source_interval");
    return port.kind == PortKind::Input && isStream &&
           (block.holds(port.name) ? block.attributesOf(port.name).empty() : code.ends_with("|())"));
}

Tables::Tables(const std::vector<Block>& blocks, const Wiring& wiring, const Limits& limits) {
    for (const Block& block : blocks) {
        for (const Statement& statement : block.statements) {
            const auto* port = std::get_if<Port>(&statement);
            if (port && (port->kind == PortKind::Input || port->kind == PortKind::Static) && block.holds(port->name) &&
                !isTimer(*port, block) && !wiring.clientInputs.contains({&block, port->name}))
                add(block, *port, wiring, limits);
        }
    }

    std::map<std::string, std::vector<Table*>> namesakes;
    for (Table& table : tables_) namesakes[table.declaration.name].push_back(&table);
    for (const auto& [name, tables] : namesakes) {
        const Placement placement = placementOf(tables, blocks);
        if (placement == Placement::ByNode) byNode_.insert(name);
        for (Table* table : tables) {
            table->placement = placement;
            if (placement == Placement::ByNode) addNodeColumn(*table);
        }
    }
}

Tables::Placement Tables::placementOf(const std::vector<Table*>& namesakes, const std::vector<Block>& blocks) {
    const Table& first = *namesakes.front();
    const auto users =
        std::ranges::count_if(blocks, [&](const Block& one) { return one.holds(first.declaration.name); });
    Placement placement = users == std::ssize(namesakes) ? Placement::Shared : Placement::Local;
    for (const Table* table : namesakes) {
        placement = std::max(placement, table->placement);
        if (table->declaration.attributes.size() != first.declaration.attributes.size()) placement = Placement::Local;
        if (table->warning != first.warning ||
            squeezed(table->port->snippets.front()) != squeezed(first.port->snippets.front()))
            placement = std::max(placement, Placement::ByNode);
    }
    return placement;
}

void Tables::addNodeColumn(Table& table) {
    const Term node = makeVariable("node");
    std::vector<std::string>& attributes = table.declaration.attributes;
    attributes.insert(attributes.begin(), "node");
    for (Rule& rule : table.rules) {
        std::erase_if(rule.body, [&](const Literal& literal) { return toString(literal) == toString(selfIs(node)); });
        rule.head.arguments.insert(rule.head.arguments.begin(), node);
        rule.body.insert(rule.body.begin(), makeList(table.block->name, node));
    }
    table.warning += fmt::format("{}`{}` differs from node to node, so it has a first attribute for the node",
                                 table.warning.empty() ? "" : "; ", table.declaration.name);
}

void Tables::readOwnRows(Rule& rule) const {
    Names taken = variablesOf(rule);
    const Term me = makeVariable(takeFreshName("me", taken));
    bool readsAny = false;
    for (Atom* atom : atomsOf(rule.body)) {
        if (atom->predefined || !byNode_.contains(atom->name)) continue;
        atom->arguments.insert(atom->arguments.begin(), me);
        readsAny = true;
    }
    if (readsAny) rule.body.emplace_back(selfIs(me));
}

void Tables::add(const Block& block, const Port& port, const Wiring& wiring, const Limits& limits) {
    const std::string name = wiring.nameOf({&block, port.name});
    Table table{&block, &port, {DeclarationKind::Relation, name, block.attributesOf(port.name), {}, {}, port.range}};
    const bool isUnary = table.declaration.attributes.size() == 1;
    if (const std::optional<Rows> rows = literalRows(port.snippets.front(), limits)) {
        for (const std::vector<Value>& row : *rows) {
            Rule& fact = table.rules.emplace_back(Rule{.head = makeAtom(name, {})});
            for (const Value& value : row) fact.head.arguments.push_back(makeValue(value));
        }
    } else if (isUnary && squeezed(port.snippets.front()).find("|(context.current_tick()") != std::string::npos) {
        const Term tick = makeVariable("tick");
        table.rules = {{.head = makeAtom(name, {tick}), .body = {makeBuiltIn(BuiltIn::TickNumber, {tick})}}};
        table.warning =
            fmt::format("Rust fills `{}`; it is taken to be `tickNumber`, so this component cannot be rewritten", name);
        table.placement = Placement::Local;
    } else if (isUnary && holdsOwnNumber(port)) {
        table.rules = {numbersOf(name, selfIs(makeVariable("node")))};
        table.warning = fmt::format("Rust fills `{}`; it is taken to be each node's own number", name);
        table.placement = Placement::ByNode;
    } else if (const Names addressees = addresseesOf(port, block, wiring); isUnary && addressees.size() == 1) {
        table.rules = {numbersOf(name, makeList(*addressees.begin(), makeVariable("peer")))};
        table.warning =
            fmt::format("Rust fills `{}`; it is taken to be the numbers of every `{}`", name, *addressees.begin());
    } else {
        table.warning = fmt::format("Rust fills `{}`, which is empty until you write its facts", name);
    }
    if (block.derived.contains(port.name) || persists(block, port.name)) table.placement = Placement::Local;
    for (Rule& rule : table.rules) rule.range = port.range;
    byPort_[&port] = tables_.size();
    tables_.push_back(std::move(table));
}

void Tables::write(const Table& table, bool declares, Draft& draft) {
    if (!table.warning.empty()) {
        draft.warn(table.port->range, table.warning);
        draft.addLines(commentLines("#   ", table.port->snippets.front().text()));
    }
    if (declares) draft.add(table.declaration);
    for (const Rule& rule : table.rules) draft.add(rule);
}

void Tables::writeStatic(Draft& draft) const {
    Names written;
    for (const Table& table : tables_) {
        if (table.placement == Placement::Local) continue;
        const bool isFirst = written.insert(table.declaration.name).second;
        draft.addComments(table.port->comments);
        if (isFirst || table.placement == Placement::ByNode) write(table, isFirst, draft);
    }
}

void Tables::writeInPlace(const Port& port, Draft& draft) const {
    const Table& table = tables_[byPort_.at(&port)];
    if (table.placement != Placement::Local) return;
    draft.addComments(port.comments);
    write(table, true, draft);
}

}  // namespace perdix::exchange::hydroflow
