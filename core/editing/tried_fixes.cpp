#include "core/editing/tried_fixes.h"

#include "core/analysis/analyses.h"
#include "core/editing/pitfalls.h"
#include "core/language/load.h"
#include "core/language/nearest_name.h"
#include "core/language/parse/lexer.h"
#include "core/language/parse/parser.h"
#include "core/language/spelling.h"

namespace perdix::editing {
namespace {

constexpr std::size_t mostProblemsWithFixes = 12;
constexpr int mostSpellingsTried = 3;

Diagnostics problemsOf(const SourcePtr& source) {
    Outcome<ProgramPtr> loaded = loadProgram(source);
    if (loaded.value) warnOfPitfalls(Analyses(*loaded.value), loaded.diagnostics);
    return std::move(loaded.diagnostics);
}

std::vector<SourceRange> wordsIn(const SourceRange& range) {
    std::vector<SourceRange> names;
    for (const language::Token& token : language::tokenize(range.text())) {
        if (token.kind == language::TokenKind::Name || token.kind == language::TokenKind::DollarName)
            names.push_back({range.file, range.begin + token.begin, range.begin + token.end});
    }
    return names;
}

class FixFinder {
public:
    FixFinder(const SourcePtr& source, const Diagnostics& problems)
        : whole_{source, 0, source->text.size()}, problems_(problems) {
        for (const SourceRange& name : wordsIn(whole_)) ++uses_[std::string(name.text())];
        if (const Outcome<ProgramPtr> loaded = loadProgram(source); loaded.value)
            pitfalls_ = findPitfalls(Analyses(*loaded.value));
    }

    std::vector<Fix> fixesFor(const Diagnostic& problem) const {
        if (problem.severity == Severity::Error) {
            for (const Fix& fix : guessesAt(problem)) {
                if (mends(fix, problem)) return {fix};
            }
        }
        std::vector<Fix> fixes;
        for (const Pitfall& pitfall : pitfalls_) {
            const SourceRange& place = pitfall.warning.range;
            if (place.file != problem.range.file || place.begin != problem.range.begin ||
                place.end != problem.range.end)
                continue;
            std::ranges::copy_if(pitfall.fixes, std::back_inserter(fixes),
                                 [&](const Fix& fix) { return mends(fix, problem); });
        }
        return fixes;
    }

private:
    /// To mend one error may bring others to light, but none may be on the line that was mended.
    bool mends(const Fix& fix, const Diagnostic& problem) const {
        const Diagnostics after = problemsOf(makeSource(whole_.file->path, fixedText(fix)));
        const auto timesIn = [&](const Diagnostics& all) {
            return std::ranges::count(all, problem.message, &Diagnostic::message);
        };
        const int line = problem.range.start().line;
        const auto isNewError = [&](const Diagnostic& one) {
            const bool isOld = std::ranges::count(problems_, one.message, &Diagnostic::message) > 0;
            const bool isNear =
                problem.severity != Severity::Error || !one.range.known() || one.range.start().line == line;
            return one.severity == Severity::Error && !isOld && isNear;
        };
        return timesIn(after) < timesIn(problems_) && std::ranges::none_of(after, isNewError);
    }

    std::vector<Fix> guessesAt(const Diagnostic& error) const {
        for (const SourceRange& word : wordsIn(error.range)) {
            const std::string name(word.text());
            if (error.message.find('`' + name + '`') == std::string::npos) continue;
            return name == "me" ? bindingsAt(word) : respellingsOf(word);
        }
        return {};
    }

    std::vector<Fix> bindingsAt(const SourceRange& me) const {
        const language::ParsedProgram parsed = language::parseProgram(me.file, defaultLimits());
        for (const Component& component : parsed.program.components) {
            for (const Rule& rule : component.rules) {
                const SourceRange& whole = rule.range;
                if (whole.file == me.file && whole.begin <= me.begin && me.end <= whole.end && !rule.body.empty())
                    return {bindingOfMe(rule)};
            }
        }
        return {};
    }

    std::vector<Fix> respellingsOf(const SourceRange& word) const {
        const std::string wrong(word.text());
        std::vector<std::string> names = language::directiveNames();
        std::ranges::copy(language::wordsOf(language::aggregateSpellings), std::back_inserter(names));
        for (const BuiltInSignature& builtIn : builtIns()) names.emplace_back(builtIn.name);
        const Names ofLanguage(names.begin(), names.end());
        for (const auto& [name, count] : uses_) names.push_back(wrong.starts_with('$') ? '$' + name : name);
        std::vector<Fix> fixes;
        for (int tried = 0; tried < mostSpellingsTried; ++tried) {
            const std::string* nearest = language::nearestName(wrong, names);
            if (!nearest) break;
            const std::string near = *nearest;
            // The error may be at a right spelling, and the slip where the name was defined.
            const auto uses = uses_.find(near);
            if (!ofLanguage.contains(near) && uses != uses_.end() && uses->second < uses_.at(wrong))
                fixes.push_back(renaming(whole_, near, wrong));
            fixes.push_back(renaming(word, wrong, near));
            std::erase(names, near);
        }
        return fixes;
    }

    SourceRange whole_;
    const Diagnostics& problems_;
    std::map<std::string, std::size_t> uses_;
    Pitfalls pitfalls_;
};

}  // namespace

std::vector<std::vector<Fix>> findFixes(const SourcePtr& source, const Diagnostics& problems,
                                        const std::stop_token& stop) {
    std::vector<std::vector<Fix>> fixes(problems.size());
    if (problems.empty()) return fixes;
    const FixFinder finder(source, problems);
    for (std::size_t index = 0; index < std::min(problems.size(), mostProblemsWithFixes); ++index) {
        if (stop.stop_requested()) break;
        if (problems[index].range.file == source && problems[index].severity != Severity::Note)
            fixes[index] = finder.fixesFor(problems[index]);
    }
    return fixes;
}

}  // namespace perdix::editing
