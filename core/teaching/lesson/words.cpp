#include "core/teaching/lesson/words.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "core/language/failure.h"
#include "core/language/parse/lexer.h"
#include "core/rewrite/recipe.h"

namespace perdix::teaching {
namespace {

template <class Number>
std::optional<Number> numberIn(std::string_view word) {
    Number number{};
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    return error == std::errc() && end == word.data() + word.size() ? std::optional(number) : std::nullopt;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

void Words::expectEnd() {
    if (!atEnd()) throw Failure(fmt::format("expected the end of the line, but found `{}`", take("")));
}

bool Words::accept(std::string_view words) {
    if (!rest_.starts_with(words)) return false;
    const std::string_view after = rest_.substr(words.size());
    if (!after.empty() && trimmed(after).size() == after.size()) return false;
    rest_ = trimmed(after);
    return true;
}

std::string_view Words::take(std::string_view what) {
    if (atEnd()) throw Failure(fmt::format("expected {}, but the line ends", what));
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
    rest_ = trimmed(rest_.substr(word.size()));
    return word;
}

std::string Words::takeRest(std::string_view what) {
    return std::string(atEnd() ? take(what) : std::exchange(rest_, {}));
}

std::string Words::takeName(std::string_view what) {
    const std::string_view word = take(what);
    if (!language::isName(word)) throw Failure(fmt::format("expected {}, but found `{}`", what, word));
    return std::string(word);
}

int Words::takeCount(int least) {
    const std::string_view word = take("a number");
    const std::optional<int> count = numberIn<int>(word);
    if (!count || *count < least)
        throw Failure(fmt::format("expected a number from {} to {}, but found `{}`", least,
                                  std::numeric_limits<int>::max(), word));
    return *count;
}

double Words::takeRatio() {
    const std::string_view word = take("a number");
    const std::optional<double> ratio = numberIn<double>(word);
    if (!ratio || !std::isfinite(*ratio) || *ratio <= 0)
        throw Failure(fmt::format("expected a number above 0, such as `1.5`, but found `{}`", word));
    return *ratio;
}

Step Words::takeStep() {
    const Outcome<Recipe> recipe = parseRecipe(makeSource("step", takeRest("a step, as in a recipe")));
    if (!recipe.value) throw Failure(recipe.diagnostics.front().message);
    if (recipe.value->size() != 1) throw Failure("expected one step, as in a recipe");
    return recipe.value->front();
}

std::size_t Words::takeOneOf(const std::vector<std::string>& choices) {
    const std::string what = "one of " + quotedList(choices);
    const std::string_view word = take(what);
    const auto found = std::ranges::find(choices, word);
    if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
    const std::string near = didYouMean(word, choices);
    throw Failure(near.empty() ? fmt::format("expected {}, but found `{}`", what, word)
                               : fmt::format("found `{}`{}", word, near));
}

}  // namespace perdix::teaching
