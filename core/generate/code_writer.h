#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "core/language/id.h"

namespace perdix::generate {

using LineId = Id<struct LineTag>;

/// Collects lines of C++, and indents them by their braces.
class CodeWriter {
public:
    /// A line that ends in `{` opens a block, and one that starts with `}` closes it.
    template <class... Arguments>
    LineId line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        return add(fmt::format(format, std::forward<Arguments>(arguments)...));
    }
    void blank();
    /// The other must be complete.
    void append(const CodeWriter& other);
    /// Takes any text, and wraps it.
    void comment(std::string_view text);

    /// These are for a line that declares something. Unless `use` is called, the first leaves the line out, and the
    /// second puts other text in its place.
    LineId onlyIfUsed(LineId id) { return unlessUsed(id, {}); }
    LineId unlessUsed(LineId id, std::string text);
    void use(LineId id) { lines_[id].isUnused = false; }

    std::string text() const;

private:
    struct Line {
        std::size_t depth = 0;
        std::string text;
        std::string textIfUnused{};
        bool isUnused = false;
    };

    LineId add(std::string text);

    IdVector<LineId, Line> lines_;
    std::size_t depth_ = 0;
};

/// `a, b, c`.
inline std::string listOf(const std::vector<std::string>& items) {
    return fmt::format("{}", fmt::join(items, ", "));
}

/// The same, after a first item.
inline std::string listOf(std::string first, std::vector<std::string> others) {
    others.insert(others.begin(), std::move(first));
    return listOf(others);
}

}  // namespace perdix::generate
