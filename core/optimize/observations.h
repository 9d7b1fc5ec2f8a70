// All that the cost model knows: one profile of the original, for each command, a sample of its facts, and the
// unit costs.
#pragma once

#include <map>
#include <string>
#include <valarray>

#include "core/measure/measurement.h"
#include "core/optimize/fact_sample.h"
#include "core/optimize/prices.h"

namespace perdix::optimize {

/// An amount for each command, on each node of one of the original's components. Times are in seconds.
using Rates = std::valarray<double>;

/// What happens less often than once in so many commands does not count as a part of a command's way.
inline constexpr double leastRate = 0.01;

inline bool isActive(const Rates& rates) {
    return rates.max() >= leastRate;
}

struct RuleRates {
    Rates facts;
    Rates time;
};

struct ChannelRates {
    Rates in;
    Rates out;
};

struct ObservedComponent {
    std::vector<RuleRates> rules;
    std::map<std::string, ChannelRates> channels;
    std::size_t nodes = 0;
    /// The workload's commands that it gets, by their relation.
    std::map<std::string, Rates> commands;
    /// What its log takes for each fact. 0 if it writes none.
    double bytesOfLoggedFact = 0;

    Rates none() const { return Rates(nodes); }
    Rates commandsOf(const std::string& relation) const;
    ChannelRates channel(const std::string& name) const;
};

struct Observations {
    /// The profile must have every node of the program, and an answered command.
    Observations(ProgramPtr original, const Profile& profile, FactSample facts, const simulate::UnitCosts& units);

    ProgramPtr program;
    FactSample sample;
    Prices prices;
    IdVector<ComponentId, ObservedComponent> components;
    /// For each fact, by channel.
    std::map<std::string, double> bytes;
};

/// The name that a profile counts a relation's messages under. Bundles go by their markers.
const std::string& channelNameOf(const CheckedProgram& program, RelationId relation);

}  // namespace perdix::optimize
