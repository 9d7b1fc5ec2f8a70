#include "core/generate/linear_writer.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "core/engine/plan_queries.h"
#include "core/language/printer.h"

namespace perdix::generate {
namespace {

using engine::RulePlan;
using engine::TableId;

class LinearWriter {
public:
    LinearWriter(const std::vector<LinearHandler>& handlers, HandlerClass& out)
        : handlers_(handlers), class_(out), symbols_(out.symbols), out_(out.members) {
        // All members are named first, so that no rule's variable hides one.
        for (const LinearHandler& handler : handlers) {
            nameRelation(handler.input);
            for (const RulePlan* rule : handler.rules) nameRule(*rule);
            for (const TableId table : handler.withDuplicates) {
                if (!seen_.contains(table)) seen_[table] = symbols_.scope.take(symbols_.labelOf(table) + "_seen");
            }
        }
    }

    void write() {
        for (const LinearHandler& handler : handlers_) writeRegistration(handler);
        for (const auto& [table, name] : seen_)
            out_.line("Few<{}> {};", listOf(typeNames(columnsOf(table), Holding::View)), name);
        for (const auto& [table, relation] : relations_) {
            writeRelation(table, relation);
            for (const auto& [rule, name] : relation.readers) writeRule(*rule, name);
        }
    }

private:
    struct RelationFunction {
        std::string name;
        std::vector<std::pair<const RulePlan*, std::string>> readers{};
    };

    const std::vector<TypeKind>& columnsOf(TableId table) const { return symbols_.plan.tables[table].columns; }

    RelationFunction& nameRelation(TableId table) {
        if (!relations_.contains(table)) relations_[table] = {symbols_.scope.take("on_" + symbols_.labelOf(table))};
        return relations_[table];
    }

    void nameRule(const RulePlan& rule) {
        auto& readers = nameRelation(sourceOf(rule)).readers;
        if (std::ranges::none_of(readers, [&](const auto& reader) { return reader.first == &rule; }))
            readers.emplace_back(&rule, symbols_.scope.take("handle_" + labelOf(*rule.rule, rule.position)));
        const engine::TablePlan& target = symbols_.plan.tables[rule.target];
        if (target.role == engine::TableRole::Relation && target.retention == engine::Retention::Wiped)
            nameRelation(rule.target);
    }

    void writeRegistration(const LinearHandler& handler) {
        CodeWriter& out = class_.constructor;
        const std::string message = Identifiers::within(symbols_.scope).take("message");
        std::vector<std::size_t> positions;
        std::ranges::transform(handler.rules, std::back_inserter(positions), &RulePlan::position);
        out.line("handle({}, {{{}}}, [this](const auto& {}) {{", symbols_.channel(handler.channel),
                 fmt::join(positions, ", "), message);
        // Rules are shared among handlers, so this one may fill a set that only another needs.
        for (const auto& [table, name] : seen_) {
            if (std::ranges::count(handler.rules, table, &RulePlan::target) > 0) out.line("{}.clear();", name);
        }
        out.line("{}({});", relations_.at(handler.input).name, message);
        out.line("}});");
    }

    void writeRelation(TableId table, const RelationFunction& relation) {
        const std::string fact = Identifiers::within(symbols_.scope).take("fact");
        out_.blank();
        out_.line("void {}(const {}& {}) {{", relation.name, tupleOf(columnsOf(table)), fact);
        const auto log = std::ranges::find(symbols_.plan.logged, table, &engine::RelationPlan::facts);
        if (log != symbols_.plan.logged.end()) {
            std::vector<std::string> cells;
            while (cells.size() < columnsOf(table).size())
                cells.push_back(fmt::format("std::get<{}>({})", cells.size(), fact));
            out_.line("{}", logStatement(log->relation, cells));
        }
        for (const auto& [rule, name] : relation.readers) out_.line("{}({});", name, fact);
        out_.line("}}");
    }

    void writeRule(const RulePlan& rule, const std::string& name) {
        std::string fact;
        const auto sourceOfScan = [&](const engine::Scan& scan) {
            return scan.table == sourceOf(rule) ? std::optional(RowSource{RowSource::Kind::Single, fact})
                                                : std::nullopt;
        };
        BodyWriter body(rule, symbols_, class_.dialectFor(rule, sourceOfScan), out_);
        fact = body.fresh("fact");
        out_.blank();
        out_.comment(toString(*rule.rule));
        class_.openRule(fmt::format("{}(const {}& {})", name, tupleOf(columnsOf(sourceOf(rule))), fact));
        body.write(rule.whole, [&] {
            const std::string seen = seen_.contains(rule.target) ? seen_.at(rule.target) : "";
            if (rule.rule->kind == RuleKind::Message) return class_.writeSend(rule, body, seen);
            class_.writeConclusion(
                rule, body, seen,
                relations_.contains(rule.target)
                    ? fmt::format("{}({{{}}});", relations_.at(rule.target).name, listOf(body.viewsOf(rule.head)))
                    : fmt::format("node.persist({});", listOf(symbols_.table(rule.target), body.valuesOf(rule.head))));
        });
        class_.closeRule(rule);
    }

    const std::vector<LinearHandler>& handlers_;
    HandlerClass& class_;
    ComponentSymbols& symbols_;
    CodeWriter& out_;
    std::map<TableId, RelationFunction> relations_;
    /// The rows that the present message has given so far.
    std::map<TableId, std::string> seen_;
};

}  // namespace

void writeLinearHandlers(const std::vector<LinearHandler>& handlers, HandlerClass& out) {
    LinearWriter(handlers, out).write();
}

}  // namespace perdix::generate
