#pragma once

#include "core/engine/compile/join_order.h"

namespace perdix::engine {

struct RuleContext {
    std::size_t position = 0;
    TableId target;
    /// The tables of the rule's own stratum.
    std::set<TableId> stratum;
    /// The rule runs only once, so it needs no plans for changes.
    bool once = false;
};

RulePlan compileRule(const CheckedProgram& program, const Rule& rule, const RuleContext& context,
                     TableCatalogue& catalogue);

/// The aggregate's rule at `position`, together with the one rule that reads it, which `context` describes.
RulePlan compileFused(const CheckedProgram& program, const Section& section, std::size_t position, RuleContext context,
                      TableCatalogue& catalogue);

/// The rule that fills `target` with some columns of `source`, on behalf of `reader`.
RulePlan compileProjection(TableId source, const Columns& columns, TableId target, const RulePlan& reader,
                           TableCatalogue& catalogue);

/// The slots that are bound before any instruction runs.
std::set<Slot> constantSlots(const RulePlan& plan);

}  // namespace perdix::engine
