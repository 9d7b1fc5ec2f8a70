#pragma once

#include "core/simulate/virtual_time/work.h"

namespace perdix::optimize {

/// What the parts of a placement cost, as sums of the unit costs that virtual time uses. Nothing here is fitted.
class Prices {
public:
    explicit Prices(const simulate::UnitCosts& units) : units_(units) {}

    /// These four are for one message.
    Seconds decoding(double bytes, std::size_t values) const {
        return of(Work::DecodedRow) + (static_cast<double>(values) * of(Work::DecodedValue)) +
               (bytes * (of(Work::DecodedByte) + of(Work::ReadByte)));
    }
    Seconds encoding(double bytes) const { return of(Work::EncodedRow) + (bytes * of(Work::WrittenByte)); }
    Seconds routingIn(double bytes) const { return of(Work::RoutedIn) + (bytes * of(Work::ReadByte)); }
    Seconds routingOut(double bytes) const { return of(Work::RoutedOut) + (bytes * of(Work::WrittenByte)); }

    /// These are for one fact. A generated rule reads it, and derives another.
    Seconds copying() const { return of(Work::Row) + of(Work::Fact); }
    /// One more atom in a rule, such as the one that finds a partition.
    Seconds lookingUp() const { return of(Work::Lookup) + of(Work::Row); }
    /// Into a batch, or out of it.
    Seconds packing() const { return copying() + of(Work::Tuple); }
    /// A fact that passes a rule which could make it wait, and one that does wait.
    Seconds gating() const { return copying() + lookingUp(); }
    Seconds holding() const { return (2 * gating()) + of(Work::KeptFact); }

    /// These two include the wait for the disk.
    Seconds logging(double bytes) const {
        return bytes * (of(Work::LogByte) + of(Work::FlushedByte) + Nanoseconds(units_.byteWaitNanoseconds));
    }
    Seconds flush() const { return of(Work::Flush) + Nanoseconds(units_.flushWaitNanoseconds); }

    Seconds write() const { return of(Work::Write); }
    /// A tick with little input, in which so many rules run.
    Seconds tick(std::size_t rules) const { return of(Work::Tick) + (static_cast<double>(rules) * of(Work::RuleRun)); }
    /// The system calls of one turn, whatever it holds.
    Seconds turn(double reads, double writes) const { return (reads * of(Work::Read)) + (writes * write()); }

private:
    using Work = simulate::Work;
    using Nanoseconds = std::chrono::duration<double, std::nano>;

    Seconds of(Work kind) const { return Nanoseconds(units_.nanoseconds[kind]); }

    simulate::UnitCosts units_;
};

}  // namespace perdix::optimize
