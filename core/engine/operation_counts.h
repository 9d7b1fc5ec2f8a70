#pragma once

#include <cstdint>

namespace perdix::engine {

/// What the interpreter has done for a rule, in units that each take about the same time whatever the rule is. They are
/// alike in every run, and so virtual time is reckoned from them.
struct OperationCounts {
    std::uint64_t searches = 0;
    /// Those that its scans read.
    std::uint64_t rows = 0;
    /// Its conclusions, and those of them that are tracked beyond their tick.
    std::uint64_t facts = 0;
    std::uint64_t keptFacts = 0;
    /// In a hash table: of a row, of a key in an index, of a group, or of a duplicate.
    std::uint64_t lookups = 0;
    /// Tuples and sets that it has packed or unpacked.
    std::uint64_t tuples = 0;
    std::uint64_t digests = 0;
    std::uint64_t signings = 0;
    std::uint64_t verifyings = 0;
    /// Encryptions and decryptions.
    std::uint64_t ciphers = 0;
    /// Of the strings, tuples and sets that those four were given.
    std::uint64_t cryptoBytes = 0;

    OperationCounts& operator+=(const OperationCounts& more) {
        return *this = {searches + more.searches,
                        rows + more.rows,
                        facts + more.facts,
                        keptFacts + more.keptFacts,
                        lookups + more.lookups,
                        tuples + more.tuples,
                        digests + more.digests,
                        signings + more.signings,
                        verifyings + more.verifyings,
                        ciphers + more.ciphers,
                        cryptoBytes + more.cryptoBytes};
    }
};

}  // namespace perdix::engine
