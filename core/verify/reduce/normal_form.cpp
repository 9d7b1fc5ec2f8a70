#include "core/verify/reduce/normal_form.h"

namespace perdix::verification {
namespace {

constexpr std::size_t mostPermutationsTried = 6;

}  // namespace

NormalForm::NormalForm(const ReductionContext& context, const Peers& peers, Profiles& profiles, Renamer& renamer)
    : context_(context),
      peers_(peers),
      profiles_(profiles),
      renamer_(renamer),
      permutations_(peers.allPermutations(mostPermutationsTried)) {}

std::optional<Permutation> NormalForm::normalise(ReducedState& state) {
    return permutations_.empty() ? sortByProfile(state) : pickLeast(state);
}

const std::vector<NormalForm::Image>& NormalForm::imagesOf(RegionId region) {
    return remembered(images_, region, [&] {
        std::vector<Image> images;
        for (const Permutation& permutation : permutations_) {
            const RegionId image = renamer_.renamed(region, permutation);
            const auto localOf = [this](ConfigurationId root) { return context_.nodes[root].local; };
            images.push_back({localOf(std::ranges::min(context_.regions.rootsOf(image), {}, localOf)), image});
        }
        return images;
    });
}

std::optional<Permutation> NormalForm::pickLeast(ReducedState& state) {
    // For each permutation a row: the nodes' local states, what has held, and then the nodes' regions.
    const std::size_t nodes = state.regions.size();
    const std::size_t width = (2 * nodes) + 1;
    absl::InlinedVector<std::uint32_t, 128> rows(permutations_.size() * width);
    const auto rowOf = [&](std::size_t at) { return std::span(rows.data() + (at * width), width); };
    for (const NodeId node : context_.question.moves.nodes()) {
        const std::vector<Image>& images = imagesOf(state.regions[node]);
        for (std::size_t at = 0; at < images.size(); ++at) {
            rowOf(at)[permutations_[at][node].index] = images[at].local.index;
            rowOf(at)[nodes + 1 + permutations_[at][node].index] = images[at].region.index;
        }
    }
    std::size_t least = 0;
    rowOf(0)[nodes] = state.shared.held().index;
    for (std::size_t at = 1; at < permutations_.size(); ++at) {
        if (std::ranges::lexicographical_compare(rowOf(least).first(nodes), rowOf(at).first(nodes))) continue;
        rowOf(at)[nodes] = renamer_.renamed(state.shared.held(), permutations_[at]).index;
        if (std::ranges::lexicographical_compare(rowOf(at), rowOf(least))) least = at;
    }
    for (std::size_t node = 0; node < nodes; ++node)
        state.regions[NodeId(node)] = RegionId(rowOf(least)[nodes + 1 + node]);
    if (least == 0) return std::nullopt;
    state.shared = renamer_.renamed(state.shared, permutations_[least]);
    return permutations_[least];
}

std::optional<Permutation> NormalForm::sortByProfile(ReducedState& state) {
    using Rank = std::pair<std::uint64_t, std::uint64_t>;
    IdVector<PeerId, Rank> ranks(peers_.size());
    const auto add = [&](const Profile& profile, std::uint64_t Rank::* digit, std::uint64_t salt = 0) {
        for (const auto& [peer, part] : profile.parts) ranks[peer].*digit += mix(profile.whole + salt, part);
    };
    for (const NodeId node : context_.question.moves.nodes()) {
        const RegionProfile& profile = profiles_.of(state.regions[node]);
        add(profile.locals, &Rank::first);
        add(profile.inboxes, &Rank::second);
    }
    add(profiles_.of(state.shared.held()), &Rank::first);
    for (std::size_t at = 0; at < state.shared.parcelCount(); ++at)
        add(profiles_.of(state.shared.parcelAt(at)), &Rank::first, state.shared.copiesAt(at));
    std::vector<PeerId> order = ranks.ids();
    for (const Peers::Class& peers : peers_.classes()) {
        std::ranges::sort(std::span(order).subspan(peers.first.index, peers.size), {},
                          [&](PeerId peer) { return std::pair(ranks[peer], peer); });
    }
    if (std::is_sorted(order.begin(), order.end())) return std::nullopt;
    Permutation permutation = peers_.lineUp(order);
    state = renamer_.renamed(state, permutation);
    return permutation;
}

}  // namespace perdix::verification
