#include "core/generate/keyed_writer.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "core/generate/plan_queries.h"
#include "core/language/printer.h"

namespace perdix::generate {
namespace {

using engine::RulePlan;
using engine::Slot;
using engine::Slots;

std::vector<TypeKind> kindsOf(const Slots& slots, const RulePlan& rule) {
    std::vector<TypeKind> kinds;
    for (const Slot slot : slots) kinds.push_back(rule.slots[slot].kind);
    return kinds;
}

std::string fewOf(const std::vector<TypeKind>& kinds) {
    return fmt::format("Few<{}>", listOf(typeNames(kinds, Holding::View)));
}

/// What an aggregate's groups differ in, within one entry.
Slots groupWithinEntry(const KeyedRule& rule) {
    Slots slots;
    for (const Slot slot : rule.plan.group) {
        const bool isFixed = rule.plan.slots[slot].constant || std::ranges::count(rule.key, slot) > 0;
        if (!isFixed && std::ranges::count(slots, slot) == 0) slots.push_back(slot);
    }
    return slots;
}

class KeyedWriter {
public:
    KeyedWriter(const KeyedFragment& fragment, HandlerClass& out)
        : fragment_(fragment), class_(out), symbols_(out.symbols), out_(out.members) {
        // All members are named first, so that no rule's variable hides one.
        const auto kept = std::ranges::find_if(fragment.relations, [](const auto& pair) { return pair.second.isKept; });
        const std::string& stem = nameOf(kept->second);
        table_ = {take(stem + "_table"), take(stem + "_Facts"), take(stem + "_tick"),
                  kindsOf(kept->second, kept->second.key)};
        std::vector<std::string> keyNames;
        for (const std::size_t column : kept->second.key)
            keyNames.push_back(symbols_.program().relations[kept->second.id].attributes[column].name);
        table_.keyNames = listOf(keyNames);
        Identifiers fields = Identifiers::apartFrom(symbols_.scope);
        for (const auto& [id, relation] : fragment.relations) {
            if (relation.copier) continue;
            stored_.push_back(relation);
            lists_[relation.id] = {
                isInEntry(relation) ? fields.take(nameOf(relation)) : take(nameOf(relation) + "_now"),
                relation.isKept ? take(nameOf(relation) + "_next") : ""};
        }
        for (const KeyedRule& rule : fragment.rules) nameRule(rule.plan);
    }

    void write() {
        writeRegistration();
        writeTable();
        writeTick();
        for (const KeyedRule& rule : fragment_.rules) writeRule(rule);
    }

private:
    struct TableNames {
        std::string member;
        std::string factsType;
        std::string tick;
        std::vector<TypeKind> key;
        std::string keyNames{};
    };
    struct Lists {
        /// A field of the entry, or else a member.
        std::string now;
        /// Empty unless the relation is kept.
        std::string next;
    };
    struct RuleNames {
        std::string function;
        /// The rest is for a rule with aggregates. For each `count`, the values that it has counted.
        std::string totalsType{};
        std::string groups{};
        std::map<std::size_t, std::string> counted{};
    };

    std::string take(const std::string& wanted) { return symbols_.scope.take(wanted); }
    const std::string& nameOf(const KeyedRelation& relation) const {
        return symbols_.program().relations[relation.id].name;
    }
    static bool isInEntry(const KeyedRelation& relation) { return relation.channel || relation.isKept; }

    std::vector<TypeKind> kindsOf(const KeyedRelation& relation, const engine::Columns& columns) const {
        std::vector<TypeKind> kinds;
        for (const std::size_t column : columns)
            kinds.push_back(symbols_.program().relations[relation.id].attributes[column].type.kind);
        return kinds;
    }

    std::string listIn(const std::string& facts, const KeyedRelation& relation) const {
        return (isInEntry(relation) ? facts + "." : "") + lists_.at(relation.id).now;
    }

    void nameRule(const RulePlan& rule) {
        const std::string label = labelOf(*rule.rule, rule.position);
        RuleNames& names = rules_[rule.position] = {take("run_" + label)};
        if (!rule.aggregates.empty()) names = {names.function, take(label + "_Totals"), take(label + "_groups")};
        for (std::size_t index = 0; index < rule.aggregates.size(); ++index) {
            if (rule.aggregates[index].kind == AggregateKind::Count) names.counted[index] = take(label + "_counted");
        }
        if (rule.rule->kind != RuleKind::Message) return;
        const RelationId message = *rule.rule->head.relation();
        const auto sendsIt = [&](const KeyedRule& one) {
            return one.plan.rule->kind == RuleKind::Message && *one.plan.rule->head.relation() == message;
        };
        if ((!rule.headsAreDistinct || std::ranges::count_if(fragment_.rules, sendsIt) > 1) && !sent_.contains(message))
            sent_[message] = {take(rule.rule->head.name + "_sent"), generate::kindsOf(rule.head, rule)};
    }

    void writeRegistration() {
        CodeWriter& out = class_.constructor;
        const std::string entry = Identifiers::within(symbols_.scope).take("entry");
        std::vector<std::size_t> positions;
        for (const auto& [id, relation] : fragment_.relations) {
            if (relation.copier) positions.push_back(relation.copier->index);
        }
        for (const KeyedRule& rule : fragment_.rules) positions.push_back(rule.plan.position);
        out.line("share({}, {{{}}}, [this] {{", table_.member, fmt::join(positions, ", "));
        out.line("{}.tick([this](auto&... {}) {{", table_.member, entry);
        out.line("{}({}...);", table_.tick, entry);
        if (std::ranges::any_of(fragment_.rules,
                                [](const KeyedRule& rule) { return std::ranges::any_of(rule.plan.whole, canFail); })) {
            out.comment("The settling tick changes nothing, but a calculation may fail in it.");
            out.line("{}({}...);", table_.tick, entry);
        }
        out.line("}});");
        for (const auto& [relation, sent] : sent_) out.line("{}.clear();", sent.first);
        out.line("}});");
        for (const auto& [id, relation] : fragment_.relations) {
            if (relation.channel) writeCollecting(relation, *relation.channel);
        }
    }

    void writeCollecting(const KeyedRelation& relation, ChannelId channel) {
        CodeWriter& out = class_.constructor;
        const std::string message = Identifiers::within(symbols_.scope).take("message");
        const auto cells = [&](const engine::Columns& columns) {
            std::vector<std::string> all;
            for (const std::size_t column : columns) all.push_back(fmt::format("std::get<{}>({})", column, message));
            return listOf(all);
        };
        const Rule* copier = relation.copier ? &symbols_.program().rule(*relation.copier) : nullptr;
        if (copier) out.comment(toString(*copier));
        out.line("collect({}, [this](const auto& {}) {{", symbols_.channel(channel), message);
        if (relation.copier) out.line("node.countKept({});", relation.copier->index);
        out.line("{}.touch({})", table_.member, cells(relation.key));
        out.line("    .{}.insert({});", lists_.at(copier ? *copier->head.relation() : relation.id).now,
                 cells(relation.rest));
        out.line("}});");
    }

    void writeTable() {
        out_.blank();
        out_.comment(fmt::format(
            "These relations share one table, with the key ({}). Their rows leave out its columns.", table_.keyNames));
        out_.line("struct {} {{", table_.factsType);
        std::vector<std::string> kept;
        for (const KeyedRelation& relation : stored_) {
            if (isInEntry(relation))
                out_.line("{} {};", fewOf(kindsOf(relation, relation.rest)), lists_.at(relation.id).now);
            if (relation.isKept) kept.push_back(lists_.at(relation.id).now);
        }
        out_.line("auto kept() {{ return std::tie({}); }}", listOf(kept));
        out_.line("}};");
        out_.line("SharedTable<{}> {};", listOf(table_.factsType, typeNames(table_.key, Holding::View)), table_.member);
        out_.comment("These are of the entry whose rules are running.");
        for (const KeyedRelation& relation : stored_) {
            const Lists& lists = lists_.at(relation.id);
            if (relation.isKept || !isInEntry(relation))
                out_.line("{} {};", fewOf(kindsOf(relation, relation.rest)), relation.isKept ? lists.next : lists.now);
        }
        if (!sent_.empty()) out_.comment("The messages of the tick so far, since each is sent once.");
        for (const auto& [relation, sent] : sent_) out_.line("{} {};", fewOf(sent.second), sent.first);
    }

    std::string signatureOf(const std::string& name, const std::string& key, const std::string& facts) const {
        return fmt::format("{}(const {}& {}, {}& {})", name, tupleOf(table_.key), key, table_.factsType, facts);
    }

    void writeTick() {
        Identifiers locals = Identifiers::within(symbols_.scope);
        const std::string key = locals.take("key");
        const std::string facts = locals.take("facts");
        const std::string row = locals.take("row");
        out_.blank();
        out_.line("void {} {{", signatureOf(table_.tick, key, facts));
        for (const KeyedRule& rule : fragment_.rules)
            out_.line("{}({}, {});", rules_.at(rule.plan.position).function, key, facts);
        for (const KeyedRelation& relation : stored_) {
            const std::string list = listIn(facts, relation);
            if (relation.isLogged) writeLogging(relation, list, key, row);
            if (relation.isKept) {
                out_.line("{}.takeFrom({});", list, lists_.at(relation.id).next);
            } else {
                out_.line("{}.clear();", list);
            }
        }
        out_.line("}}");
    }

    void writeLogging(const KeyedRelation& relation, const std::string& list, const std::string& key,
                      const std::string& row) {
        std::vector<std::string> cells(relation.key.size() + relation.rest.size());
        for (std::size_t at = 0; at < relation.key.size(); ++at)
            cells[relation.key[at]] = fmt::format("std::get<{}>({})", at, key);
        for (std::size_t at = 0; at < relation.rest.size(); ++at)
            cells[relation.rest[at]] = fmt::format("std::get<{}>({})", at, row);
        out_.line("for ([[maybe_unused]] const auto& {} : {}) {{", row, list);
        out_.line("{}", logStatement(relation.id, cells));
        out_.line("}}");
    }

    void writeRule(const KeyedRule& rule) {
        std::string facts;
        const auto sourceOf = [&](const engine::Scan& scan) -> std::optional<RowSource> {
            const auto found = fragment_.relations.find(scan.table);
            if (found == fragment_.relations.end()) return std::nullopt;
            return RowSource{RowSource::Kind::Few, listIn(facts, found->second), found->second.rest};
        };
        BodyWriter body(rule.plan, symbols_, class_.dialectFor(rule.plan, sourceOf), out_);
        const std::string key = body.fresh("key");
        facts = body.fresh("facts");
        out_.blank();
        out_.comment(toString(*rule.plan.rule));
        if (!rule.plan.aggregates.empty()) declareTotals(rule);
        class_.openRule(signatureOf(rules_.at(rule.plan.position).function, key, facts));
        for (std::size_t at = 0; at < rule.key.size(); ++at) {
            if (const std::optional<Slot> slot = rule.key[at])
                body.bind(*slot, {fmt::format("std::get<{}>({})", at, key), Holding::View});
        }
        const auto conclude = [&] { writeConclusion(rule, body, facts); };
        if (rule.plan.aggregates.empty()) {
            body.write(rule.plan.whole, conclude);
        } else {
            writeAggregation(rule, body, conclude);
        }
        class_.closeRule(rule.plan);
    }

    void writeConclusion(const KeyedRule& keyed, BodyWriter& body, const std::string& facts) {
        const RulePlan& rule = keyed.plan;
        if (keyed.outlet) {
            out_.line("if (node.persistIfNew({})) node.count({});",
                      listOf(symbols_.table(*keyed.outlet), body.valuesOf(rule.head)), rule.position);
            return;
        }
        const RelationId head = *rule.rule->head.relation();
        if (rule.rule->kind == RuleKind::Message)
            return class_.writeSend(rule, body, sent_.contains(head) ? sent_.at(head).first : "");
        const KeyedRelation& relation = fragment_.relation(head);
        Slots rest;
        for (const std::size_t column : relation.rest) rest.push_back(rule.head[column]);
        out_.line("if ({}.insert({})) node.{}({});", rule.forNextTick ? lists_.at(head).next : listIn(facts, relation),
                  listOf(body.viewsOf(rest)), carriesForward(*rule.rule) ? "countKept" : "count", rule.position);
    }

    static bool counts(const engine::AggregatePlan& aggregate) {
        return aggregate.kind == AggregateKind::Count || aggregate.kind == AggregateKind::CountMatches;
    }
    static Slots groupAndOperands(const KeyedRule& rule, const engine::AggregatePlan& aggregate) {
        Slots slots = groupWithinEntry(rule);
        slots.insert(slots.end(), aggregate.operands.begin(), aggregate.operands.end());
        return slots;
    }

    /// The total of an aggregate is the item of a tuple at its position.
    void declareTotals(const KeyedRule& rule) {
        const RuleNames& names = rules_.at(rule.plan.position);
        std::vector<std::string> totals;
        totals.reserve(rule.plan.aggregates.size());
        for (const engine::AggregatePlan& aggregate : rule.plan.aggregates)
            totals.push_back(counts(aggregate) ? "Integer"
                                               : fmt::format("std::optional<{}>", tupleOf(generate::kindsOf(
                                                                                      aggregate.operands, rule.plan))));
        out_.line("using {} = std::tuple<{}>;", names.totalsType, listOf(totals));
        out_.line(
            "Groups<{}> {};",
            listOf(names.totalsType, typeNames(generate::kindsOf(groupWithinEntry(rule), rule.plan), Holding::View)),
            names.groups);
        for (const auto& [index, counted] : names.counted)
            out_.line("{} {};",
                      fewOf(generate::kindsOf(groupAndOperands(rule, rule.plan.aggregates[index]), rule.plan)),
                      counted);
    }

    void writeAggregation(const KeyedRule& rule, BodyWriter& body, const std::function<void()>& conclude) {
        const RuleNames& names = rules_.at(rule.plan.position);
        const Slots group = groupWithinEntry(rule);
        const std::string totals = body.fresh("totals");
        const auto totalOf = [&](std::size_t index) { return fmt::format("std::get<{}>({})", index, totals); };
        out_.line("{}.clear();", names.groups);
        for (const auto& [index, counted] : names.counted) out_.line("{}.clear();", counted);
        body.writeApart(rule.plan.whole, [&] {
            out_.line("auto& {} = {}.of({});", totals, names.groups, listOf(body.viewsOf(group)));
            for (std::size_t index = 0; index < rule.plan.aggregates.size(); ++index)
                writeFold(rule, index, totalOf(index), body);
        });

        const std::string cells = body.fresh("group");
        out_.line("{}.forEach([&](const auto& {}, const auto& {}) {{", names.groups, cells, totals);
        for (std::size_t at = 0; at < group.size(); ++at)
            body.bind(group[at], {fmt::format("std::get<{}>({})", at, cells), Holding::View});
        for (std::size_t index = 0; const engine::AggregatePlan& aggregate : rule.plan.aggregates) {
            const std::string total = totalOf(index++);
            for (std::size_t at = 0; at < aggregate.results.size(); ++at)
                body.bind(aggregate.results[at],
                          {counts(aggregate) ? total : fmt::format("std::get<{}>(*{})", at, total), Holding::View});
        }
        conclude();
        out_.line("}});");
    }

    void writeFold(const KeyedRule& rule, std::size_t index, const std::string& total, BodyWriter& body) {
        const engine::AggregatePlan& aggregate = rule.plan.aggregates[index];
        if (aggregate.kind == AggregateKind::CountMatches) {
            out_.line("++{};", total);
        } else if (aggregate.kind == AggregateKind::Count) {
            out_.line("if ({}.insert({})) ++{};", rules_.at(rule.plan.position).counted.at(index),
                      listOf(body.viewsOf(groupAndOperands(rule, aggregate))), total);
        } else {
            out_.line("node.{}({});", aggregate.kind == AggregateKind::Max ? "keepGreatest" : "keepLeast",
                      listOf(total, body.viewsOf(aggregate.operands)));
        }
    }

    const KeyedFragment& fragment_;
    HandlerClass& class_;
    ComponentSymbols& symbols_;
    CodeWriter& out_;
    TableNames table_;
    /// The relations that have rows of their own.
    std::vector<KeyedRelation> stored_;
    std::map<RelationId, Lists> lists_;
    /// By their positions.
    std::map<std::size_t, RuleNames> rules_;
    /// For the messages that two matches may give: a member's name, and the kinds of its cells.
    std::map<RelationId, std::pair<std::string, std::vector<TypeKind>>> sent_;
};

}  // namespace

void writeKeyedFragment(const KeyedFragment& fragment, HandlerClass& out) {
    KeyedWriter(fragment, out).write();
}

}  // namespace perdix::generate
