#include "core/rewrite/cautions.h"

namespace perdix::rewrite {

bool isUnsafe(const Variant& variant) {
    return !variant.folded().syntax.forcedSteps.empty();
}

std::vector<std::string> cautionsAbout(const Variant& variant) {
    std::vector<std::string> sentences;
    if (isUnsafe(variant)) sentences.emplace_back("Unsafe: a step was forced, so the program may give wrong answers.");
    for (const std::vector<Assumption>& ofOneStep : variant.assumptions()) {
        for (const Assumption& assumption : ofOneStep) sentences.push_back("Assumes that " + assumption.claim + '.');
    }
    return sentences;
}

}  // namespace perdix::rewrite
