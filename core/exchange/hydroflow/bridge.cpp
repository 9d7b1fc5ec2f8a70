#include "core/exchange/hydroflow/bridge.h"

#include <algorithm>
#include <cctype>

#include "core/exchange/foreign_rules.h"

namespace perdix::exchange::hydroflow {
namespace {

struct Column {
    /// Of all variables that stand there.
    Names names;
    std::string title = "value";
    /// The column at the other end.
    std::optional<std::size_t> partner;
};

using Columns = std::vector<Column>;

Columns columnsOf(const std::vector<Atom>& atoms, std::size_t arity) {
    Columns columns(arity);
    for (const Atom& atom : atoms) {
        for (std::size_t at = 0; at < std::min(arity, atom.arguments.size()); ++at) {
            const auto* variable = atom.arguments[at].as<Variable>();
            if (!variable) continue;
            if (columns[at].names.empty()) columns[at].title = variable->name;
            columns[at].names.insert(variable->name);
        }
    }
    return columns;
}

std::vector<std::size_t> namesakesOf(const Column& column, const Columns& others) {
    std::vector<std::size_t> found;
    for (std::size_t at = 0; at < others.size(); ++at) {
        if (std::ranges::any_of(column.names, [&](const std::string& name) { return others[at].names.contains(name); }))
            found.push_back(at);
    }
    return found;
}

void pair(Columns& few, std::size_t one, Columns& many, std::size_t other) {
    few[one].partner = other;
    many[other].partner = one;
}

void pairByName(Columns& few, Columns& many) {
    for (std::size_t at = 0; at < few.size(); ++at) {
        const std::vector<std::size_t> namesakes = namesakesOf(few[at], many);
        if (namesakes.size() == 1 && namesakesOf(many[namesakes.front()], few).size() == 1)
            pair(few, at, many, namesakes.front());
    }
}

bool looksCryptographic(const Column& column) {
    std::string title = column.title;
    std::ranges::transform(title, title.begin(), [](unsigned char letter) { return std::tolower(letter); });
    return std::ranges::any_of(std::array{"sig", "hash", "digest", "mac"},
                               [&](const char* word) { return title.find(word) != std::string::npos; });
}

void pairByOrder(Columns& few, Columns& many) {
    std::size_t spare = many.size() - few.size();
    std::size_t next = 0;
    for (std::size_t at = 0; at < many.size(); ++at) {
        while (next < few.size() && few[next].partner) ++next;
        if (many[at].partner || next == few.size()) continue;
        if (spare > 0 && looksCryptographic(many[at])) {
            --spare;
        } else {
            pair(few, next, many, at);
        }
    }
}

}  // namespace

Bridge bridgeFor(const End& sender, const Route& route, const std::string& received) {
    const std::vector<Atom>& heads = sender.block->sent.at(sender.name);
    const auto& [block, name] = *route.receiver;
    Columns from = columnsOf(heads, heads.front().arguments.size());
    Columns to = columnsOf((block->read.contains(name) ? block->read : block->derived).at(name),
                           block->attributesOf(name).size());
    Columns& few = from.size() < to.size() ? from : to;
    Columns& many = from.size() < to.size() ? to : from;

    Bridge bridge;
    pairByName(few, many);
    bridge.isPlain = std::ranges::all_of(few, [](const Column& column) { return column.partner.has_value(); });
    pairByOrder(few, many);
    for (const Column& column : many) {
        if (!column.partner) bridge.unmatched.push_back(column.title);
    }

    Names taken;
    Atom body = makeAtom(route.relation, {});
    for (const Column& column : from) body.arguments.push_back(makeVariable(takeFreshName(column.title, taken)));
    bridge.rule.head.name = received;
    for (const Column& column : to)
        bridge.rule.head.arguments.push_back(column.partner ? body.arguments[*column.partner] : makeValue({0}));
    bridge.rule.body.emplace_back(std::move(body));
    return bridge;
}

}  // namespace perdix::exchange::hydroflow
