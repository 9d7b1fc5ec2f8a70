// A pipe is one instruction, bound to one node's tables and to the pipe after it. All that the plan knows is decided
// when a pipe is made, down to the width of its rows, so that running it is a few loads and one call.
#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>

#include "core/engine/evaluate/frame.h"

namespace perdix {

class Pipe {
public:
    Pipe() = default;
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    virtual ~Pipe() = default;

    /// False ends the search.
    virtual bool run() = 0;
};

using PipePtr = std::unique_ptr<Pipe>;

/// `body` returns whether to go on.
template <class Body>
PipePtr makePipe(Body body) {
    class Wrapper final : public Pipe {
    public:
        explicit Wrapper(Body&& wrapped) : body_(std::move(wrapped)) {}
        bool run() override { return body_(); }

    private:
        Body body_;
    };
    return std::make_unique<Wrapper>(std::move(body));
}

PipePtr pipeFor(const Scan& scan, Frame& frame, Pipe& next);
PipePtr pipeFor(const Call& call, Frame& frame, Pipe& next);

enum class Care : std::uint8_t {
    /// A failed calculation is no match, and is noted in the frame.
    Fast,
    /// Passes over all that needed the failed result, and throws the ArithmeticFault on reaching a match.
    Careful,
};

/// Runs `last` for each match of some instructions.
class Pipeline {
public:
    Pipeline(const Instructions& instructions, Frame& frame, Pipe& last, Care care = Care::Fast);

    /// False if `last` ended it.
    bool run() { return first_->run(); }

private:
    std::vector<PipePtr> pipes_;
    Pipe* first_;
};

inline constexpr std::size_t anyWidth = std::dynamic_extent;

template <class Item, std::size_t width>
using Several =
    std::conditional_t<width == anyWidth, std::vector<Item>, std::array<Item, width == anyWidth ? 0 : width>>;

template <std::size_t width, class Item>
Several<Item, width> several(const std::vector<Item>& items) {
    Several<Item, width> result{};
    if constexpr (width == anyWidth) result.resize(items.size());
    std::copy_n(items.begin(), result.size(), result.begin());
    return result;
}

/// Calls `make` with the width as a compile-time constant, which for wide rows is `anyWidth`.
template <std::size_t tried = 0, class Make>
PipePtr withWidth(std::size_t width, const Make& make) {
    constexpr std::size_t widestUnrolled = 7;
    if constexpr (tried > widestUnrolled) {
        return make(std::integral_constant<std::size_t, anyWidth>());
    } else {
        return width == tried ? make(std::integral_constant<std::size_t, tried>()) : withWidth<tried + 1>(width, make);
    }
}

/// Reads some slots as one row.
template <std::size_t width>
class Gather {
public:
    Gather(const Slots& slots, const Frame& frame) : buffer_(width == anyWidth ? slots.size() : 0) {
        if constexpr (width == anyWidth) sources_.resize(slots.size());
        for (std::size_t i = 0; i < sources_.size(); ++i) sources_[i] = &frame.words[slots[i]];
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

}  // namespace perdix
