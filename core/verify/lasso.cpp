// A run that comes back to a state loops. But counters keep many runs from ever coming back, so a loop may also drift.
//
//   picture  the facts and the messages in flight after a round
//   shape    a picture with its integers left out
//   rate     what one of those integers gains each time round the loop
//
// A loop with drift is taken to go on for ever if:
//   1. The last three times round, the shapes were equal and the rates constant.
//   2. No rule multiplies, divides or hashes an integer that drifts.
//   3. No comparison can turn out differently later. Of any two integers that rules can bring together, the faster is
//      ahead already, by more than the constants in those rules can make up for.
#include "core/verify/lasso.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/verify/number_families.h"

namespace perdix::verification {
namespace {

constexpr int mostRoundsForLasso = 400;
constexpr std::size_t longestDriftingLoop = 24;

struct Number {
    std::int64_t value = 0;
    FamilyId family;

    bool operator==(const Number&) const = default;
};

struct Picture {
    std::string shape;
    std::vector<Number> numbers;
    /// How many events the run had had.
    std::size_t events = 0;

    void add(const Value& value, FamilyId family) {
        const auto* tuple = std::get_if<Tuple>(&value.data);
        const auto* set = std::get_if<Set>(&value.data);
        if (const auto* integer = std::get_if<std::int64_t>(&value.data)) {
            shape += '#';
            numbers.push_back({*integer, family});
        } else if (tuple || set) {
            shape += '(';
            for (const Value& item : tuple ? tuple->items : set->items) add(item, family);
            shape += ')';
        } else {
            shape += toString(value);
        }
    }

    void add(const Fact& fact, const NumberFamilies& families) {
        shape += ' ' + fact.relation + ':';
        for (std::size_t column = 0; column < fact.values.size(); ++column)
            add(fact.values[column], families.of(fact.relation, column));
    }
};

Picture pictureOf(const Rounds& rounds, const NumberFamilies& families) {
    const simulate::Simulation& simulation = rounds.simulation();
    Picture picture{fmt::format("{} {}", rounds.played() % rounds.pace().timerGap, simulation.unsent().size()),
                    {},
                    simulation.trace().events.size()};
    for (const auto& [id, node] : simulation.nodes()) {
        picture.shape += "\non";
        for (const Fact& fact : node.facts()) picture.add(fact, families);
    }
    std::vector<std::pair<NodeId, std::vector<Fact>>> messages;
    for (const MessageId id : simulation.inFlight())
        messages.emplace_back(simulation.message(id).to, simulation.trace().factsOf(id));
    // A node takes all copies of a message in one tick, in which they are one fact.
    std::sort(messages.begin(), messages.end());
    messages.erase(std::unique(messages.begin(), messages.end()), messages.end());
    for (const auto& [to, facts] : messages) {
        picture.shape += fmt::format("\nto {}", to.index);
        for (const Fact& fact : facts) picture.add(fact, families);
    }
    return picture;
}

/// Where this wraps around, the rate is not constant for long.
std::int64_t rateOf(const Number& earlier, const Number& later) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(later.value) -
                                     static_cast<std::uint64_t>(earlier.value));
}

class LassoFinder {
public:
    explicit LassoFinder(Rounds& rounds) : rounds_(rounds), families_(rounds.simulation().executable().program()) {
        for (const Fact& fact : rounds.simulation().nodes().begin()->second.staticFacts())
            statics_.add(fact, families_);
    }

    std::optional<Lasso> run() {
        // The tick number is part of no picture.
        if (families_.readsTickNumber()) return std::nullopt;
        while (rounds_.played() < mostRoundsForLasso && rounds_.play()) {
            if (!rounds_.isSteady()) continue;
            pictures_.push_back(pictureOf(rounds_, families_));
            if (std::optional<Lasso> lasso = findLoop()) return lasso;
        }
        return std::nullopt;
    }

private:
    std::optional<Lasso> findLoop() const {
        const std::size_t last = pictures_.size() - 1;
        for (std::size_t at = last; at-- > 0;) {
            if (pictures_[at].shape == pictures_[last].shape && pictures_[at].numbers == pictures_[last].numbers)
                return lassoOf(at, last, false);
        }
        for (std::size_t period = 1; period <= longestDriftingLoop && 3 * period <= pictures_.size(); ++period) {
            std::size_t first = last + 1;
            while (first > 2 * period && driftsEvenly(first - 1, period)) --first;
            bool isProved = last + 1 - first >= period;
            for (std::size_t at = last + 1 - period; isProved && at <= last; ++at) isProved = keepsOrder(at, period);
            if (isProved) return lassoOf(first - (2 * period), first - period, true);
        }
        return std::nullopt;
    }

    bool driftsEvenly(std::size_t at, std::size_t period) const {
        const Picture& first = pictures_[at - (2 * period)];
        const Picture& second = pictures_[at - period];
        const Picture& third = pictures_[at];
        if (first.shape != third.shape || second.shape != third.shape) return false;
        for (std::size_t i = 0; i < third.numbers.size(); ++i) {
            if (rateOf(first.numbers[i], second.numbers[i]) != rateOf(second.numbers[i], third.numbers[i]))
                return false;
        }
        return true;
    }

    bool keepsOrder(std::size_t at, std::size_t period) const {
        // For each family and each rate, its values.
        std::map<FamilyId, std::map<std::int64_t, std::set<std::int64_t>>> values;
        for (std::size_t i = 0; i < pictures_[at].numbers.size(); ++i) {
            const Number& number = pictures_[at].numbers[i];
            values[number.family][rateOf(pictures_[at - period].numbers[i], number)].insert(number.value);
        }
        for (const Number& number : statics_.numbers) values[number.family][0].insert(number.value);
        for (auto& [id, byRate] : values) {
            byRate[0].insert(0);
            const NumberFamily& family = families_[id];
            for (auto slower = byRate.begin(), faster = std::next(slower); faster != byRate.end(); slower = faster++) {
                const double lead =
                    static_cast<double>(*faster->second.begin()) - static_cast<double>(*slower->second.rbegin());
                if (!family.isLinear || lead <= family.constants) return false;
            }
        }
        return true;
    }

    Lasso lassoOf(std::size_t first, std::size_t last, bool drifts) const {
        const simulate::Simulation shown(rounds_.simulation().trace(), pictures_[last].events);
        return {std::make_shared<const Trace>(shown.trace()), pictures_[last].events - pictures_[first].events, drifts};
    }

    Rounds& rounds_;
    NumberFamilies families_;
    Picture statics_;
    std::vector<Picture> pictures_;
};

}  // namespace

std::optional<Lasso> findLasso(Rounds& rounds) {
    return rounds.play(0) ? LassoFinder(rounds).run() : std::nullopt;
}

std::string describeLoop(const Lasso& lasso) {
    const std::string subject = lasso.loopEvents == 1
                                    ? "the last event of the schedule repeats"
                                    : fmt::format("the last {} events of the schedule repeat", lasso.loopEvents);
    return subject + (lasso.drifts ? " for ever, with numbers that count on" : " for ever");
}

}  // namespace perdix::verification
