// The words that could stand where one is being typed. The text rarely parses then, so this goes by its tokens.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::editing {

struct Completion {
    std::string word;
    /// The word with what follows it, as far as that is known: `tally(id, n)`.
    std::string label;
};

struct Completions {
    /// What has been typed of the word. It ends at the offset.
    std::string typed;
    /// The statement's variables, then the program's names, then the language's.
    std::vector<Completion> choices;
};

/// `known` is an earlier state of the text that had no errors, or null.
Completions complete(std::string_view text, std::size_t offset, const CheckedProgram* known);

}  // namespace perdix::editing
