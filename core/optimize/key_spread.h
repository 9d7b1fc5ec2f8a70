// How evenly a key spreads facts over partitions.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/language/key_function.h"
#include "core/optimize/fact_sample.h"

namespace perdix::optimize {

/// A frequent key lies on the partition that will really own it. Rare ones count as spread evenly, since a sample of
/// them would look more skewed than they are.
class KeySpread {
public:
    /// One relation's sampled keys, which stand for `weight` facts. Without any they count as even.
    void add(const std::vector<Value>& keys, double weight);

    /// The part of all facts that each partition gets.
    std::vector<double> shares(int partitions) const;
    /// The part that the most frequent key has; 0 if none is frequent.
    double hottestKey() const;
    /// Whether both were seen to have the very same keys, so that a command most likely keeps its key between them.
    bool hasKeysOf(const KeySpread& other) const { return fingerprint_ && fingerprint_ == other.fingerprint_; }

private:
    double total_ = 0;
    /// Of the relation with most facts: its weight, and the sum of its keys' hashes.
    double heaviest_ = 0;
    std::optional<std::uint64_t> fingerprint_;
    /// By their hashes.
    std::map<std::uint64_t, double> frequent_;
};

/// As the generated rules work it out, except that a ciphertext is some other value that is as distinct.
Value keyOfFact(const KeyFunction& function, const std::vector<Value>& fact, const FactSample& sample);

}  // namespace perdix::optimize
