#include "core/generate/searches.h"

#include <algorithm>

#include "core/engine/compiled/search_function.h"
#include "core/generate/body_writer.h"
#include "core/generate/plan_queries.h"
#include "core/language/printer.h"

namespace perdix::generate {
namespace {

constexpr const char* noFunction = "nullptr";

std::string_view stanceArgument(engine::Stance stance) {
    switch (stance) {
    case engine::Stance::Earlier: return ", Stance::Earlier";
    case engine::Stance::CyclicEarlier: return ", Stance::CyclicEarlier";
    case engine::Stance::CyclicLater: return ", Stance::CyclicLater";
    case engine::Stance::Later: break;
    }
    return "";
}

class SearchWriter {
public:
    SearchWriter(const engine::RulePlan& rule, ComponentSymbols& symbols, CodeWriter& out)
        : rule_(rule), symbols_(symbols), out_(out) {}

    /// Returns the rule's entries of `searches`.
    std::vector<std::string> write() {
        const bool isProjection = symbols_.plan.tables[rule_.target].role == engine::TableRole::Projection;
        const std::string label = isProjection ? symbols_.labelOf(rule_.target) : labelOf(*rule_.rule, rule_.position);
        out_.blank();
        out_.comment(isProjection ? fmt::format("Keeps just those columns of `{}` that the rule below needs.",
                                                symbols_.labelOf(scansOf(rule_).front()->table))
                                  : toString(*rule_.rule));
        std::vector<std::string> functions;
        functions.reserve(rule_.deltaRules.size() + engine::compiled::furtherSearchFunctions);
        for (const engine::DeltaRule& delta : rule_.deltaRules)
            functions.push_back(writeFunction(label + "_from_" + symbols_.labelOf(delta.table), delta.instructions));
        functions.push_back(needsWholeBody() ? writeFunction(label, rule_.whole) : noFunction);
        functions.push_back(rule_.reader ? writeReader(*rule_.reader) : noFunction);
        return functions;
    }

private:
    /// An incremental rule finds all its matches by a delta rule, if it has a positive one.
    bool needsWholeBody() const {
        return rule_.maintenance != engine::Maintenance::Incremental ||
               std::ranges::all_of(rule_.deltaRules, &engine::DeltaRule::negated);
    }

    Dialect dialect() const {
        return {[this](const engine::Scan& scan) {
                    return RowSource{
                        RowSource::Kind::Table,
                        fmt::format("node.{}({}{})", scan.access == engine::Access::Delta ? "changes" : "read",
                                    symbols_.table(scan.table), stanceArgument(scan.stance))};
                },
                [this](engine::Slot slot, const Value& /*constant*/) { return Operand{fromRegister(slot)}; },
                [](const std::string& calculation) { return fmt::format("node.note({});", calculation); }};
    }

    std::string fromRegister(engine::Slot slot) const {
        return fmt::format("node.slot<{}>({})", typeName(rule_.slots[slot].kind, Holding::Interned), slot.index);
    }

    std::string openFunction(const std::string& label) {
        const std::string name = symbols_.scope.take(label);
        out_.line("void {}(Search& node) {{", name);
        return name;
    }

    std::string writeFunction(const std::string& label, const engine::Instructions& instructions) {
        const std::string name = openFunction(label);
        BodyWriter body(rule_, symbols_, dialect(), out_);
        body.write(instructions, [&] {
            if (!rule_.aggregates.empty()) return writeIntake(body);
            if (rule_.seal) writeSeal(*rule_.seal, body);
            writeConclusion(body);
        });
        out_.line("}}");
        return name;
    }

    std::string writeReader(const engine::FusedReader& reader) {
        const Rule& rule = symbols_.component.rules[reader.position];
        out_.comment(toString(rule));
        const std::string name = openFunction(labelOf(rule, reader.position));
        BodyWriter body(rule_, symbols_, dialect(), out_);
        std::set<engine::Slot> given(rule_.group.begin(), rule_.group.end());
        for (const engine::AggregatePlan& aggregate : rule_.aggregates)
            given.insert(aggregate.results.begin(), aggregate.results.end());
        for (const engine::Slot slot : given) {
            if (!rule_.slots[slot].constant) body.bind(slot, {fromRegister(slot)});
        }
        body.write(reader.instructions, [&] { writeConclusion(body); });
        out_.line("}}");
        return name;
    }

    void writeIntake(BodyWriter& body) {
        std::set<engine::Slot> forFolds;
        for (const engine::AggregatePlan& aggregate : rule_.aggregates) {
            if (aggregate.kind == AggregateKind::CountMatches || aggregate.kind == AggregateKind::Index) continue;
            forFolds.insert(rule_.group.begin(), rule_.group.end());
            forFolds.insert(aggregate.operands.begin(), aggregate.operands.end());
        }
        for (const engine::Slot slot : forFolds) {
            if (!rule_.slots[slot].constant) out_.line("node.setSlot({}, {});", slot.index, body.valueOf(slot));
        }
        out_.line("node.aggregate({});", listOf(body.valuesOf(rule_.group)));
    }

    void writeSeal(const engine::SealPlan& seal, BodyWriter& body) {
        const std::string sealed = body.fresh("sealed");
        out_.line("std::vector<perdix::Word> {};", sealed);
        body.writeApart(seal.inner, [&] { out_.line("{}.push_back({}.handle);", sealed, body.valueOf(seal.item)); });
        body.bind(seal.bundle, {fmt::format("node.bundle({})", sealed)});
    }

    void writeConclusion(BodyWriter& body) {
        const engine::TablePlan& target = symbols_.plan.tables[rule_.target];
        if (rule_.keepsRows) {
            out_.line("node.supportRow({});", body.headRow());
            return;
        }
        const std::string_view method = target.retention != engine::Retention::Wiped ? "support"
                                        : target.unchecked                           ? "append"
                                                                                     : "insert";
        out_.line("node.{}({});", method, listOf(body.valuesOf(rule_.head)));
    }

    const engine::RulePlan& rule_;
    ComponentSymbols& symbols_;
    CodeWriter& out_;
};

}  // namespace

void writeSearches(ComponentSymbols& symbols, const std::set<std::size_t>& leftOut, CodeWriter& out) {
    std::vector<std::vector<std::string>> functions;
    for (const engine::RulePlan* rule : rulesOf(symbols.plan)) {
        // A fact has no body, and so nothing to gain.
        if (leftOut.contains(rule->position) || rule->whole.empty() || isTooLongToCompile(*rule)) {
            functions.emplace_back(rule->deltaRules.size() + engine::compiled::furtherSearchFunctions, noFunction);
        } else {
            functions.push_back(SearchWriter(*rule, symbols, out).write());
        }
    }
    out.blank();
    if (functions.empty()) {
        out.line("constexpr std::span<const SearchFunction> searches;");
        return;
    }
    out.comment("A line for each rule: its delta rules, its whole body, and the rule that is fused with it.");
    out.line("constexpr SearchFunction searches[] = {{");
    for (const std::vector<std::string>& ofRule : functions) out.line("{},", listOf(ofRule));
    out.line("}};");
}

}  // namespace perdix::generate
