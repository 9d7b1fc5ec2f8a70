// A pipe is one instruction, bound to one node's tables and to the pipe after it. All that the plan knows is decided
// when a pipe is made, down to the width of its rows, so that running it is a few loads and one call.
#pragma once

#include <memory>

#include "core/engine/evaluate/registers.h"
#include "core/engine/store/width.h"

namespace perdix::engine {

class Pipe {
public:
    Pipe() = default;
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    virtual ~Pipe() = default;

    /// False ends the search.
    virtual bool run() = 0;
    /// A dry run, which has the memory fetch what `run` will look up, and may spoil the slots that `run` would fill.
    /// False if no table on the way is large enough for that to pay.
    virtual bool prefetch() = 0;
};

using PipePtr = std::unique_ptr<Pipe>;

/// `body` returns whether to go on.
template <class Body, class DryRun>
PipePtr makePipe(Body body, DryRun dryRun) {
    class Wrapper final : public Pipe {
    public:
        Wrapper(Body&& wrapped, DryRun&& dry) : body_(std::move(wrapped)), dryRun_(std::move(dry)) {}
        bool run() override { return body_(); }
        bool prefetch() override { return dryRun_(); }

    private:
        Body body_;
        DryRun dryRun_;
    };
    return std::make_unique<Wrapper>(std::move(body), std::move(dryRun));
}

template <class Body>
PipePtr makePipe(Body body) {
    return makePipe(std::move(body), [] { return false; });
}

PipePtr pipeFor(const Scan& scan, Registers& registers, Pipe& next);
PipePtr pipeFor(const Apply& step, Registers& registers, Pipe& next);
PipePtr pipeFor(const Call& call, Registers& registers, Pipe& next);

enum class Care : std::uint8_t {
    /// A failed calculation is no match, and is noted in the registers.
    Fast,
    /// Passes over all that needed the failed result, and throws the ArithmeticFault on reaching a match.
    Careful,
};

/// Runs `last` for each match of some instructions.
class Pipeline {
public:
    Pipeline(const Instructions& instructions, Registers& registers, Pipe& last, Care care = Care::Fast);

    /// False if `last` ended it.
    bool run() { return first_->run(); }
    Pipe& first() { return *first_; }

private:
    std::vector<PipePtr> pipes_;
    Pipe* first_;
};

/// Reads some slots as one row.
template <std::size_t width>
class Gather {
public:
    Gather(const Slots& slots, const Registers& registers) : buffer_(width == anyWidth ? slots.size() : 0) {
        if constexpr (width == anyWidth) sources_.resize(slots.size());
        for (std::size_t i = 0; i < sources_.size(); ++i) sources_[i] = &registers.words[slots[i]];
    }

    auto operator()() {
        if constexpr (width == anyWidth) {
            for (std::size_t i = 0; i < sources_.size(); ++i) buffer_[i] = *sources_[i];
            return Row(buffer_);
        } else {
            std::array<Word, width> cells{};
            for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = *sources_[i];
            return cells;
        }
    }

private:
    Several<const Word*, width> sources_{};
    std::vector<Word> buffer_;
};

}  // namespace perdix::engine
