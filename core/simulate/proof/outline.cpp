#include "core/simulate/proof/outline.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <deque>
#include <limits>
#include <map>

namespace perdix::simulate {
namespace {

constexpr std::size_t unbounded = std::numeric_limits<std::size_t>::max();
/// How many missing facts in a row are followed.
constexpr std::size_t deepestMissing = 40;

/// The trees as far as they have been unfolded, so that trying another depth proves nothing twice. A twig is a node's
/// number here, and the roots come first.
class Forest {
public:
    Forest(const std::vector<ProofNode>& roots, bool wholeLists) : wholeLists_(wholeLists) {
        for (const ProofNode& root : roots) twigs_.push_back({root});
    }

    const ProofNode& operator[](std::size_t twig) const { return twigs_[twig].node; }

    /// The twigs [first, second).
    std::pair<std::size_t, std::size_t> childrenOf(std::size_t twig) {
        if (twigs_[twig].children) return *twigs_[twig].children;
        const std::size_t first = twigs_.size();
        for (ProofNode& child : twigs_[twig].node.children()) {
            if (wholeLists_ && child.kind == ProofKind::More) {
                for (ProofNode& item : child.children()) twigs_.push_back({std::move(item)});
            } else {
                twigs_.push_back({std::move(child)});
            }
        }
        return twigs_[twig].children.emplace(first, twigs_.size());
    }

private:
    struct Twig {
        ProofNode node;
        std::optional<std::pair<std::size_t, std::size_t>> children;
    };

    bool wholeLists_;
    std::deque<Twig> twigs_;
};

/// Equal for two nodes with the same subtree. Unset for one that says too little to be told from another.
std::optional<std::string> identityOf(const ProofNode& node) {
    if (node.kind == ProofKind::GroupMember || node.kind == ProofKind::FailedCondition) return std::nullopt;
    return fmt::format("{}\n{}\n{}\n{}", node.text, node.reason, toString(node.bindings),
                       node.from ? node.from->tick : 0);
}

/// One walk through the first trees of a forest, down to one depth.
class Walk {
public:
    /// It gives up once it has more than `room` entries.
    Walk(Forest& forest, std::size_t trees, std::size_t depth, std::size_t room) : forest_(forest), depth_(depth) {
        for (std::size_t root = trees; root-- > 0;) waiting_.push_back({root});
        while (!waiting_.empty() && rows_.size() < room) {
            rows_.push_back(waiting_.back());
            waiting_.pop_back();
            visit(rows_.size() - 1);
        }
    }

    bool fits() const { return waiting_.empty(); }

    Outline outline() const {
        std::map<std::size_t, std::size_t> labels;
        for (const Row& row : rows_) {
            if (row.original) labels[*row.original] = 0;
        }
        for (std::size_t next = 1; auto& entry : labels) entry.second = next++;
        Outline outline;
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            const Row& row = rows_[index];
            if (row.depth == 0) outline.trees.emplace_back();
            OutlineEntry& entry = outline.trees.back().emplace_back(
                OutlineEntry{forest_[row.twig], row.depth, row.lastChild, row.hasChildren, row.cutoff});
            if (const auto label = labels.find(row.original.value_or(index)); label != labels.end())
                entry.label = label->second;
            if (row.cutoff == Cutoff::TooDeep) outline.cutDepth = depth_;
            if (entry.node.kind == ProofKind::More) outline.shortensLists = true;
        }
        return outline;
    }

private:
    struct Row {
        std::size_t twig = 0;
        std::size_t depth = 0;
        bool lastChild = true;
        std::optional<std::size_t> parent;
        std::size_t missingAbove = 0;
        bool hasChildren = false;
        Cutoff cutoff = Cutoff::None;
        /// The row that shows its subtree.
        std::optional<std::size_t> original;
        /// Some of its subtree is too deep to be shown.
        bool isPartial = false;
    };

    void visit(std::size_t index) {
        Row& row = rows_[index];
        const ProofNode& node = forest_[row.twig];
        if (!node.unfold || node.kind == ProofKind::More || (node.kind == ProofKind::Absent && node.node)) return;
        const std::size_t missing = row.missingAbove + (node.kind == ProofKind::Missing ? 1 : 0);
        const std::optional<std::string> identity = identityOf(node);
        if (const auto earlier = identity ? shown_.find(*identity) : shown_.end();
            earlier != shown_.end() && showsAsMuch(rows_[earlier->second], row)) {
            row.cutoff = Cutoff::Repeated;
            row.original = earlier->second;
            if (rows_[earlier->second].isPartial) markPartial(index);
        } else if (missing > deepestMissing) {
            row.cutoff = Cutoff::Endless;
        } else if (row.depth >= depth_) {
            row.cutoff = Cutoff::TooDeep;
            markPartial(index);
        } else {
            const auto [first, end] = forest_.childrenOf(row.twig);
            row.hasChildren = first < end;
            if (identity && row.hasChildren) shown_[*identity] = index;
            for (std::size_t child = end; child-- > first;)
                waiting_.push_back({child, row.depth + 1, child + 1 == end, index, missing});
        }
    }

    /// A reference must not hide levels that the depth allows.
    static bool showsAsMuch(const Row& earlier, const Row& row) {
        return !earlier.isPartial || earlier.depth <= row.depth;
    }

    void markPartial(std::optional<std::size_t> index) {
        for (; index && !rows_[*index].isPartial; index = rows_[*index].parent) rows_[*index].isPartial = true;
    }

    Forest& forest_;
    std::size_t depth_;
    std::vector<Row> waiting_;
    std::vector<Row> rows_;
    std::map<std::string, std::size_t> shown_;
};

/// At least 1.
std::size_t fittingDepth(Forest& forest, std::size_t trees) {
    const auto fits = [&](std::size_t depth) { return Walk(forest, trees, depth, fittingEntries).fits(); };
    std::size_t depth = 1;
    for (std::size_t step = std::bit_floor(fittingEntries); step > 0; step /= 2) {
        if (fits(depth + step)) depth += step;
    }
    return depth;
}

}  // namespace

Outline outlineOf(const std::vector<ProofNode>& roots, const OutlineBounds& bounds) {
    Forest forest(roots, bounds.everything);
    const Walk whole(forest, roots.size(), bounds.depth.value_or(unbounded),
                     bounds.everything ? unbounded : fittingEntries);
    if (whole.fits()) return whole.outline();
    const std::size_t trees = std::min(roots.size(), treesOfLargeOutline);
    Outline outline =
        Walk(forest, trees, bounds.depth ? *bounds.depth : fittingDepth(forest, trees), unbounded).outline();
    outline.omittedTrees = roots.size() - trees;
    return outline;
}

}  // namespace perdix::simulate
