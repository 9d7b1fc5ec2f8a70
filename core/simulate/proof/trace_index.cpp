#include "core/simulate/proof/trace_index.h"

#include <algorithm>
#include <span>

namespace perdix::simulate {
namespace {

std::span<const TickSpan> overlapping(const std::vector<TickSpan>& spans, TickSpan ticks) {
    const auto first = std::ranges::lower_bound(spans, ticks.first, {}, &TickSpan::last);
    return {first, std::ranges::upper_bound(first, spans.end(), ticks.last, {}, &TickSpan::first)};
}

}  // namespace

std::vector<const TraceIndex::History*> TraceIndex::historiesOf(const language::FactPattern& pattern,
                                                                NodeId node) const {
    const auto& all = trace_.nodes[node].spans;
    const Fact prefix = engine::prefixOf(pattern);
    std::vector<const History*> found;
    for (auto entry = all.lower_bound(prefix); entry != all.end() && engine::beginsWith(entry->first, prefix);
         ++entry) {
        if (pattern.matches(entry->first)) found.push_back(&*entry);
        ++work_;
    }
    return found;
}

std::vector<Fact> TraceIndex::factsDuring(const language::FactPattern& pattern, NodeTicks during) const {
    std::vector<Fact> facts;
    for (const History* history : historiesOf(pattern, during.node)) {
        if (!overlapping(history->second, during.ticks).empty()) facts.push_back(history->first);
    }
    return facts;
}

// The candidates are the facts that hold at the tick, or those that begin as the pattern does, whichever are fewer.
std::vector<Fact> TraceIndex::factsAt(const language::FactPattern& pattern, NodeId node, Tick tick) const {
    const SegmentTree& tree = treeOf(pattern.relation, node);
    const std::size_t leaf = (tree.size() / 2) + tick;
    std::size_t holding = 0;
    for (std::size_t segment = leaf; segment > 0; segment /= 2) holding += tree[segment].size();

    const auto& all = trace_.nodes[node].spans;
    const Fact prefix = engine::prefixOf(pattern);
    std::size_t alike = 0;
    for (auto entry = all.lower_bound(prefix);
         alike <= holding && entry != all.end() && engine::beginsWith(entry->first, prefix); ++entry)
        ++alike;
    if (alike <= holding) return factsDuring(pattern, {node, {tick, tick}});

    work_ += holding;
    std::vector<Fact> facts;
    for (std::size_t segment = leaf; segment > 0; segment /= 2) {
        for (const History* history : tree[segment]) {
            if (pattern.matches(history->first)) facts.push_back(history->first);
        }
    }
    std::sort(facts.begin(), facts.end());
    return facts;
}

std::vector<Tick> TraceIndex::changesOf(const language::FactPattern& pattern, NodeTicks during) const {
    std::vector<Tick> changes;
    for (const History* history : historiesOf(pattern, during.node)) {
        for (const TickSpan span : overlapping(history->second, during.ticks)) {
            if (span.first > during.ticks.first) changes.push_back(span.first);
            if (span.last < during.ticks.last) changes.push_back(span.last + 1);
        }
    }
    work_ += changes.size();
    std::ranges::sort(changes);
    return changes;
}

const TraceIndex::SegmentTree& TraceIndex::treeOf(const std::string& relation, NodeId node) const {
    const std::scoped_lock lock(mutex_);
    const std::size_t leaves = trace_.nodes[node].ticks.size();
    const auto [entry, added] = trees_.try_emplace({node, relation}, 2 * leaves);
    SegmentTree& tree = entry->second;
    if (!added) return tree;
    const auto& all = trace_.nodes[node].spans;
    for (auto fact = all.lower_bound({relation, {}}); fact != all.end() && fact->first.relation == relation; ++fact) {
        work_ += fact->second.size();
        for (const TickSpan span : fact->second) {
            std::size_t begin = leaves + span.first;
            std::size_t end = leaves + std::min<Tick>(span.last, leaves - 1) + 1;
            for (; begin < end; begin /= 2, end /= 2) {
                if (begin % 2 == 1) tree[begin++].push_back(&*fact);
                if (end % 2 == 1) tree[--end].push_back(&*fact);
            }
        }
    }
    return tree;
}

Stretches::Stretches(const TraceIndex& index, const Literals& literals, const language::Bindings& fixed,
                     NodeTicks during)
    : first_(during.ticks.first) {
    for (const Literal* literal : literals) {
        const auto* atom = std::get_if<Atom>(literal);
        if (atom && isBuiltIn(*atom, BuiltIn::TickNumber)) {
            changes_.emplace_back();
        } else {
            changes_.emplace_back(atom && atom->relation() ? index.changesOf(engine::patternOf(*atom, fixed), during)
                                                           : std::vector<Tick>());
        }
    }
}

Tick Stretches::startOf(Tick tick, std::size_t literals) const {
    Tick start = first_;
    for (const std::optional<std::vector<Tick>>& changes : std::span(changes_).first(literals)) {
        if (!changes) return tick;
        const auto later = std::ranges::upper_bound(*changes, tick);
        if (later != changes->begin()) start = std::max(start, *(later - 1));
    }
    return start;
}

}  // namespace perdix::simulate
