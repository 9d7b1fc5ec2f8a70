#include "core/language/reading.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/files.h"
#include "core/language/limits.h"
#include "core/language/parse/token_stream.h"

namespace perdix::language {

std::filesystem::path identityOf(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::path canonical = std::filesystem::weakly_canonical(path, error);
    if (error) return path;
    return canonical;
}

std::string IncludeFence::objectionTo(const std::filesystem::path& file) const {
    std::error_code error;
    const auto resolved = [&](const std::filesystem::path& path) { return identityOf(absolute(path, error)); };
    const std::filesystem::path within = resolved(file).lexically_relative(resolved(folder / "."));
    if (within.empty() || *within.begin() == "..") return "it is outside this program's folder";
    const auto isSame = [&](const std::filesystem::path& other) { return equivalent(file, other, error); };
    return std::ranges::any_of(forbidden, isSame) ? "it is one of the teacher's files" : "";
}

void Reading::enter(const SourcePtr& source) {
    chain_.push_back(identityOf(source->path));
    bytes_ += source->text.size();
}

Outcome<SourcePtr> Reading::include(const std::filesystem::path& path, const SourceRange& place,
                                    const std::string* kept) {
    const auto refuse = [&](std::string message) {
        return Outcome<SourcePtr>{{}, {{Severity::Error, place, std::move(message)}}};
    };
    if (const std::string objection = fence_ ? fence_->objectionTo(path) : ""; !objection.empty())
        return refuse(fmt::format("cannot include {}: {}", path.string(), objection));
    if (std::ranges::count(chain_, identityOf(path)) > 0) return refuse(path.string() + " includes itself");
    if (chain_.size() > limits_.sizeOf(Limit::IncludeDepth))
        return refuse(fmt::format("includes are nested over {} deep{}", limits_[Limit::IncludeDepth],
                                  limitHint(Limit::IncludeDepth)));
    // A pipe or a terminal would keep the reader waiting.
    if (std::error_code unused; !kept && std::filesystem::is_other(path, unused))
        return refuse(fmt::format("cannot include {}: it is not a plain file", path.string()));

    Outcome<SourcePtr> included = kept ? Outcome<SourcePtr>{makeSource(path, *kept), {}} : readSource(path, limits_);
    for (Diagnostic& problem : included.diagnostics) {
        if (!problem.range.known()) problem.range = place;
    }
    if (included.value && bytes_ + (*included.value)->text.size() > limits_.sizeOf(Limit::FileSize) << 20U)
        throw FatalSyntaxError(place, fmt::format("with this file the program is larger than {} MiB{}",
                                                  limits_[Limit::FileSize], limitHint(Limit::FileSize)));
    return included;
}

void Reading::countInclude(const SourceRange& place) {
    if (++includes_ > limits_.sizeOf(Limit::Includes))
        throw FatalSyntaxError(place, fmt::format("a program may have at most {} includes{}", limits_[Limit::Includes],
                                                  limitHint(Limit::Includes)));
}

void Reading::countRule(const SourceRange& place) {
    if (++rules_ > limits_.sizeOf(Limit::Rules))
        throw FatalSyntaxError(place, fmt::format("a program may have at most {} rules, facts and directives{}",
                                                  limits_[Limit::Rules], limitHint(Limit::Rules)));
}

}  // namespace perdix::language
