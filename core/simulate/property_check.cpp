#include "core/simulate/property_check.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "core/language/printer.h"

namespace perdix::simulate {
namespace {

void addWordsOfComment(std::string_view comment, std::vector<std::string>& words) {
    const bool isBlock = comment.starts_with("/*");
    if (isBlock) comment.remove_suffix(2);
    const std::string_view markers = isBlock ? "/*" : comment.substr(0, 1);
    comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of(markers)));
    std::istringstream text{std::string(comment)};
    for (std::string word; text >> word;) {
        // The lines of a block often begin with a star.
        if (!isBlock || word != "*") words.push_back(word);
    }
}

/// Empty if there is none, or a blank line parts it from the property.
std::string commentAbove(const SafetyProperty& property) {
    std::vector<std::string> words;
    for (const std::string& line : property.comments.before) {
        if (line.empty()) {
            words.clear();
        } else {
            addWordsOfComment(line, words);
        }
    }
    return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace

std::vector<Fact> PropertyResult::facts() const {
    std::vector<Fact> distinct;
    for (const std::optional<Fact>& fact : match.facts) {
        if (fact && std::ranges::count(distinct, *fact) == 0) distinct.push_back(*fact);
    }
    return distinct;
}

std::string nameOf(const SafetyProperty& property) {
    const std::string comment = commentAbove(property);
    return comment.empty() ? directiveOf(property) : comment;
}

Diagnostic diagnosticOf(const PropertyResult& result) {
    const std::string comment = commentAbove(*result.property);
    const std::string subject = comment.empty() ? fmt::format("`{}`", directiveOf(*result.property))
                                                : fmt::format("the `.never` property \"{}\"", comment);
    std::vector<std::string> facts;
    for (const Fact& fact : result.facts()) facts.push_back(toString(fact));
    std::string predicate = facts.empty() ? "is broken" : "is broken by " + quotedList(facts);
    if (result.fault) {
        predicate = fmt::format(
            "cannot be evaluated{}: it {}", facts.empty() ? "" : " on " + quotedList(facts),
            result.fault == language::ArithmeticFault::Overflow ? "overflows a 64-bit integer" : "divides by zero");
    }
    return {Severity::Error, result.property->range, fmt::format("{} {}", subject, predicate)};
}

Names namesWatchedIn(const CheckedProgram& program) {
    Names watched;
    for (const SafetyProperty& property : program.syntax.properties) {
        for (const Atom* atom : atomsOf(property.body)) {
            if (program.dynamicRelation(*atom)) watched.insert(atom->name);
        }
    }
    return watched;
}

PropertyCheck::PropertyCheck(ExecutablePtr executable)
    : executable_(std::move(executable)), querier_(executable_), watched_(namesWatchedIn(program())) {}

bool PropertyCheck::isMonotone(const SafetyProperty& property) const {
    return std::ranges::none_of(atomsOf(property.body),
                                [this](const Atom* atom) { return atom->negated && program().dynamicRelation(*atom); });
}

bool PropertyCheck::isMonotone() const {
    return std::ranges::all_of(program().syntax.properties,
                               [this](const SafetyProperty& property) { return isMonotone(property); });
}

std::vector<PropertyResult> PropertyCheck::judge(const std::set<Fact>& held) const {
    std::vector<PropertyResult> results;
    results.reserve(program().syntax.properties.size());
    for (const SafetyProperty& property : program().syntax.properties)
        results.push_back(judge(property, engine::sourceOf(held)));
    return results;
}

PropertyResult PropertyCheck::judge(const SafetyProperty& property, const engine::FactSource& held,
                                    const language::Bindings& given) const {
    const Rule rule = engine::demanding(
        {.body = property.body, .range = property.range, .variableTypes = property.variableTypes}, given);
    std::optional<engine::Finding> found = querier_.find(rule, {executable_->deployment().clients().front(), 0, held});
    if (!found) return {&property};
    found->match.facts.resize(property.body.size());
    return {&property, found->fault ? PropertyVerdict::Failed : PropertyVerdict::Broken, std::move(found->match),
            found->fault};
}

}  // namespace perdix::simulate
