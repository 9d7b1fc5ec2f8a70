// Promela as text.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/exchange/promela/model.h"

namespace perdix::exchange::promela {

enum class Storage : std::uint8_t {
    /// These two are no part of the state. SPIN does not restore them when it backtracks, so only a `d_step` may read
    /// them, and no choice may lie between the writing and the reading.
    ScratchBit,
    ScratchNumber,
    Bit,
    /// From 0 to `MANY`.
    Copies,
    Number,
};

/// Names the variables after what they stand for, and declares those that were asked for.
class Variables {
public:
    /// The flags must outlive it.
    explicit Variables(const IdVector<FlagId, Flag>& flags) : flags_(flags) {}

    const std::string& of(FlagId flag);
    /// A variable that goes with a flag, such as `kept_…`.
    const std::string& of(std::string_view prefix, FlagId flag, Storage storage, int initial = 0);
    /// The same prefix and number give the same variable.
    const std::string& named(std::string_view prefix, std::size_t number, std::string_view label, Storage storage,
                             int initial = 0);

    std::string declarations() const;
    /// No less than the state's variables take.
    std::size_t stateBytes() const;

private:
    struct Declared {
        std::string name;
        Storage storage = Storage::Bit;
        int initial = 0;
    };

    const IdVector<FlagId, Flag>& flags_;
    std::map<std::pair<std::string, std::size_t>, Declared> declared_;
    std::map<std::string, int> uses_;
};

/// Indents lines, and puts plain statements into `d_step` blocks.
class Code {
public:
    void comment(std::string_view text);
    /// A statement that always runs, and has only one way to go.
    void step(const std::string& statement);
    /// A line that chooses, waits or jumps, and so stands outside any `d_step`.
    void control(const std::string& line);
    /// The same, for the lines at which a deeper level begins and ends.
    void open(const std::string& line);
    void close(const std::string& line = {});

    const std::string& text() const { return text_; }

private:
    void write(std::string_view lines);
    void endSteps();

    std::string text_;
    std::size_t depth_ = 0;
    /// In the `d_step` that is open.
    std::size_t steps_ = 0;
    /// It is written with the next line, so that it gets into the same block.
    std::string comment_;
};

/// Text that can stand inside a comment.
std::string commentText(std::string_view text);
/// A statement that prints the text as one line of a trail.
std::string printing(std::string_view text);

}  // namespace perdix::exchange::promela
