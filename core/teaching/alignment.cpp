#include "core/teaching/alignment.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/language/stable_order.h"

namespace perdix::teaching {
namespace {

using Trees = std::vector<const FactTree*>;
/// One of the two facts of an aligned tree.
using TreeSide = std::optional<ShownFact> AlignedTree::*;

AlignedTree onOneSide(const FactTree& tree, TreeSide side) {
    AlignedTree aligned;
    aligned.*side = tree.fact;
    for (const FactTree& premise : tree.premises) aligned.premises.push_back(onOneSide(premise, side));
    return aligned;
}

/// Takes the counterparts out of `earlier`.
std::vector<AlignedTree> alignPremises(Trees& earlier, const std::vector<FactTree>& later) {
    Trees partners(later.size());
    for (const auto likeness : {&ShownFact::fullText, &ShownFact::relation}) {
        for (std::size_t index = 0; index < later.size(); ++index) {
            const ShownFact& fact = later[index].fact;
            const auto found = std::ranges::find_if(earlier, [&](const FactTree* one) {
                return one->fact.*likeness == fact.*likeness && one->fact.standing == fact.standing;
            });
            if (partners[index] || found == earlier.end()) continue;
            partners[index] = *found;
            earlier.erase(found);
        }
    }
    std::vector<AlignedTree> aligned;
    for (std::size_t index = 0; index < later.size(); ++index) {
        const FactTree& tree = later[index];
        if (partners[index]) {
            aligned.push_back(align(*partners[index], tree));
        } else if (tree.fact.isJoin) {
            // Before the split, the join's premises were those of the message itself.
            aligned.push_back({std::nullopt, tree.fact, alignPremises(earlier, tree.premises)});
        } else {
            aligned.push_back(onOneSide(tree, &AlignedTree::after));
        }
    }
    return aligned;
}

class Pruner {
public:
    explicit Pruner(TreeBounds bounds) : bounds_(bounds) {}

    void prune(AlignedTree& root) {
        for (inside_.push_back({&root}); !inside_.empty() || !outside_.empty();) {
            std::deque<Turn>& queue = inside_.empty() ? outside_ : inside_;
            const auto [tree, parent, level] = queue.front();
            queue.pop_front();
            // What lies around the focus is only there for orientation, so it must not make the tree any deeper.
            const std::size_t levels = bounds_.levels - (tree->either().inFocus ? 0 : 2);
            keepPremises(*tree, parent, level >= levels ? 0 : 1 + bounds_.leaves - leaves_);
            for (AlignedTree& premise : tree->premises)
                (premise.either().inFocus ? inside_ : outside_).push_back({&premise, tree, level + 1});
        }
    }

private:
    struct Turn {
        AlignedTree* tree = nullptr;
        AlignedTree* parent = nullptr;
        std::size_t level = 1;
    };

    /// The most telling first: what fails, what the rules in focus gave, and one fact of each relation.
    static std::vector<std::size_t> rankingOf(const std::vector<AlignedTree>& premises) {
        std::vector<std::size_t> order(premises.size());
        std::iota(order.begin(), order.end(), 0);
        language::sortStably(order, {}, [&](std::size_t index) {
            const ShownFact& fact = premises[index].either();
            const auto repeats = std::count_if(premises.begin(), premises.begin() + static_cast<std::ptrdiff_t>(index),
                                               [&](const auto& one) { return one.either().relation == fact.relation; });
            return std::tuple(fact.standing != Standing::Fails, fact.standing != Standing::Holds, repeats,
                              !fact.inFocus, premises[index].premises.empty());
        });
        return order;
    }

    void keepPremises(AlignedTree& tree, AlignedTree* parent, std::size_t most) {
        std::vector<std::size_t> kept = rankingOf(tree.premises);
        kept.resize(std::min(most, kept.size()));
        if (!kept.empty()) leaves_ += kept.size() - 1;
        std::vector<AlignedTree> all = std::exchange(tree.premises, {});
        for (std::size_t index = 0; index < all.size(); ++index) {
            if (std::ranges::count(kept, index) > 0) {
                tree.premises.push_back(std::move(all[index]));
                continue;
            }
            for (const TreeSide side : {&AlignedTree::before, &AlignedTree::after}) {
                // Where the tree has a gap, its premises are those of the fact above it.
                std::optional<ShownFact>& owner = tree.*side || !parent ? tree.*side : parent->*side;
                if (!owner) continue;
                owner->omitted += factsAt(all[index], side);
                owner->continues = kept.empty() && owner->omitted > 0;
            }
        }
    }

    static std::size_t factsAt(const AlignedTree& tree, TreeSide side) {
        std::size_t count = 0;
        for (const AlignedTree& premise : tree.premises) count += factsAt(premise, side);
        return tree.*side ? 1 : count;
    }

    TreeBounds bounds_;
    std::size_t leaves_ = 1;
    std::deque<Turn> inside_;
    std::deque<Turn> outside_;
};

}  // namespace

AlignedTree align(const FactTree& before, const FactTree& after) {
    AlignedTree aligned{before.fact, after.fact, {}};
    if (before.fact.continues || after.fact.continues) {
        aligned.before->continues |= !before.premises.empty();
        aligned.after->continues |= !after.premises.empty();
        return aligned;
    }
    Trees earlier;
    for (const FactTree& premise : before.premises) earlier.push_back(&premise);
    aligned.premises = alignPremises(earlier, after.premises);
    for (const FactTree* rest : earlier) aligned.premises.push_back(onOneSide(*rest, &AlignedTree::before));
    return aligned;
}

AlignedTree alone(const FactTree& tree) {
    return onOneSide(tree, &AlignedTree::after);
}

AlignedTree pruned(AlignedTree tree, TreeBounds bounds) {
    Pruner(bounds).prune(tree);
    return tree;
}

std::size_t differencesIn(const AlignedTree& tree) {
    const auto& [before, after, premises] = tree;
    const bool alike = before && after
                           ? before->fullText == after->fullText && before->site.instance == after->site.instance &&
                                 (tree.moved() || before->site.name == after->site.name)
                           : tree.either().isJoin;
    std::size_t differences = alike ? 0 : 1;
    for (const AlignedTree& premise : premises) differences += differencesIn(premise);
    return differences;
}

}  // namespace perdix::teaching
