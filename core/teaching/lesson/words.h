#pragma once

#include "core/language/spelling.h"
#include "core/rewrite/step.h"

namespace perdix::teaching {

std::string_view trimmed(std::string_view text);

/// A line of a lesson, taken word by word. `what` is for the error, and these all throw Failure.
class Words {
public:
    explicit Words(std::string_view line) : rest_(trimmed(line)) {}

    bool atEnd() const { return rest_.empty(); }
    void expectEnd();
    /// Takes the words if they come next.
    bool accept(std::string_view words);

    std::string_view take(std::string_view what);
    std::string takeRest(std::string_view what);
    std::string takeName(std::string_view what);
    int takeCount(int least = 1);
    /// Such as `1.5`.
    double takeRatio();
    Step takeStep();
    /// Gives its position among the choices.
    std::size_t takeOneOf(const std::vector<std::string>& choices);

    template <class Meaning, std::size_t size>
    Meaning takeOneOf(const std::array<language::Spelling<Meaning>, size>& table) {
        return table[takeOneOf(language::wordsOf(table))].meaning;
    }

private:
    std::string_view rest_;
};

}  // namespace perdix::teaching
