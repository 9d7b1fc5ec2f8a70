// Random rule bodies. Columns are named for their part, and atoms join on equal names unless noise strikes:
//
//   k  a key      v  a value      n  a count      b  a bucket, which is a function of k      a  a node's address
//   w  what a bundle carries beside its facts, if that is not their key
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/random/dice.h"

namespace perdix::test {

/// One letter for each column, or `_` for one that no rule looks at.
using Columns = std::string;

/// A relation that later rules may read.
struct Shape {
    std::string name;
    Columns columns;
    /// It is empty in a tick without input.
    bool event = false;
    /// It may follow from a message that stays true, so no rule may count how often it holds.
    bool repeats = false;
    bool read = false;
};

inline bool has(const Columns& columns, char column) {
    return columns.find(column) != Columns::npos;
}

inline bool isEvent(const Shape& shape) {
    return shape.event;
}

inline bool isState(const Shape& shape) {
    return !shape.event;
}

inline bool anything(const Shape& /*shape*/) {
    return true;
}

/// What one program leans towards, so that near misses abound for every kind of rewrite. Chances are in percent.
struct Temper {
    /// That an atom or a head departs from the plain join.
    int noise = 0;
    /// That an input has no key.
    int unkeyed = 0;
    /// That state is kept by bucket.
    int buckets = 0;
    /// That a rule which could do without an input does.
    int standing = 0;
    /// That state is negated, dropped or overwritten.
    int nonmonotone = 0;
    /// That a message is a bundle, and that its marker is hidden, kept, or sent by the client.
    int seals = 0;
    /// That a relation has a second source: what is received is also derived, or a view has two rules.
    int mixed = 0;
    /// That a relation is logged.
    int logs = 0;
    /// That a `.never` looks at a relation.
    int watched = 0;
    /// That a side condition divides, and so may fail.
    int divisions = 0;
    /// That a component has a timer.
    int timers = 0;
    /// Binds `b` from `k`. The other function has the same type.
    std::string bucketFunction;
    std::string otherBucketFunction;
};

Temper randomTemper(Dice& dice);

/// `name(k, v)`.
std::string atomOf(const std::string& name, const Columns& columns);

class RuleBody {
public:
    RuleBody(Dice& dice, const Temper& temper) : dice_(dice), temper_(temper) {}

    void join(Shape& shape);
    void negate(Shape& shape);
    /// A comparison, or a static table.
    void addSideCondition();
    /// Adds a literal that binds these columns.
    void add(std::string literal, const Columns& bound = {});
    /// Binds the column if it can.
    bool provide(char column);

    /// Some of the columns that are bound, mostly with the key.
    Columns chooseColumns();
    /// A term for each column, with a constant for a number that is not bound. Unset if another is not.
    std::optional<std::vector<std::string>> termsFor(const Columns& columns);

    bool binds(char column) const { return has(bound_, column); }
    const std::vector<std::string>& literals() const { return literals_; }
    bool event() const { return event_; }
    bool repeats() const { return repeats_; }

private:
    bool noisy() { return dice_.percent(temper_.noise); }
    void linkBucket();

    Dice& dice_;
    const Temper& temper_;
    std::vector<std::string> literals_;
    Columns bound_;
    bool event_ = false;
    bool repeats_ = false;
    bool linked_ = false;
};

}  // namespace perdix::test
