#include "core/exchange/import.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/exchange/hydroflow/importer.h"
#include "core/exchange/hydroflow/rust_text.h"
#include "core/exchange/molly/importer.h"
#include "core/language/files.h"
#include "core/language/limits.h"
#include "core/language/lockstep/text.h"
#include "core/language/parse/lexer.h"
#include "core/language/reading.h"

namespace perdix::exchange {
namespace {

template <class T>
Outcome<T> refusal(std::string message) {
    return {std::nullopt, {{Severity::Error, {}, std::move(message)}}};
}

std::optional<ChannelEndName> parseEndName(std::string_view text) {
    const std::size_t dot = text.find('.');
    ChannelEndName name{std::nullopt, std::string(text.substr(dot + 1))};
    if (dot != std::string_view::npos) name.component = text.substr(0, dot);
    return language::isName(name.relation) && language::isName(name.component.value_or(name.relation))
               ? std::optional(name)
               : std::nullopt;
}

/// What the token and the next one give away.
std::optional<Dialect> dialectOfPair(std::string_view text, const language::Token& first,
                                     const language::Token& second) {
    const auto textOf = [text](const language::Token& token) {
        return text.substr(token.begin, token.end - token.begin);
    };
    if (first.kind == language::TokenKind::Name && second.kind == language::TokenKind::Snippet)
        return Dialect::Hydroflow;
    const bool hasTime = first.kind == language::TokenKind::RightParen && second.kind == language::TokenKind::At;
    const bool negates = textOf(first) == "notin" && second.kind == language::TokenKind::Name;
    const bool includes = textOf(first) == "include" && second.kind == language::TokenKind::String;
    return hasTime || negates || includes ? std::optional(Dialect::Molly) : std::nullopt;
}

/// The path itself, unless it is a folder that has Rust files.
std::vector<std::filesystem::path> rustFilesAt(const std::filesystem::path& path) {
    std::vector<std::filesystem::path> files;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(path, error); !error && entry != end(entry);
         entry.increment(error)) {
        if (language::hasSuffix(entry->path(), ".rs") && entry->is_regular_file(error)) files.push_back(entry->path());
    }
    std::ranges::sort(files);
    return files.empty() ? std::vector{path} : files;
}

}  // namespace

Outcome<Connection> parseConnection(std::string_view text) {
    const std::size_t sign = text.find('=');
    const std::optional<ChannelEndName> sent = parseEndName(text.substr(0, sign));
    const std::optional<ChannelEndName> received = parseEndName(text.substr(sign + 1));
    if (sign != std::string_view::npos && sent && received) return {Connection{*sent, *received}, {}};
    return refusal<Connection>(fmt::format(
        "`{}` is no connection; write SENT=RECEIVED, as in `vote=ballot` or `member.vote=chair.ballot`", text));
}

Outcome<InstanceCount> parseInstanceCount(std::string_view text, const Limits& limits) {
    const std::size_t sign = text.find('=');
    InstanceCount given{std::string(text.substr(0, sign)), 0};
    const std::string_view digits = text.substr(sign + 1);
    const bool isNumber = std::from_chars(digits.begin(), digits.end(), given.count).ptr == digits.end();
    if (language::isName(given.component) && isNumber && given.count >= 1 && given.count <= limits[Limit::Nodes])
        return {std::move(given), {}};
    return refusal<InstanceCount>(fmt::format("`{}` is no number of instances; write COMPONENT=N, with N from 1 to {}",
                                              text, limits[Limit::Nodes]));
}

std::optional<Dialect> guessDialect(const SourcePtr& source) {
    if (language::isLockstep(source->text)) return std::nullopt;
    if (!hydroflow::findBlocks(source).empty()) return Dialect::Hydroflow;
    const std::string_view text = source->text;
    std::optional<Dialect> found;
    for (language::Token first = language::nextToken(text, 0); first.kind != language::TokenKind::EndOfFile;) {
        language::Token second = language::nextToken(text, first.end, language::Backticks::EncloseSnippets);
        const std::string_view word = text.substr(second.begin, second.end - second.begin);
        if (first.kind == language::TokenKind::Dot && word == "component") return std::nullopt;
        if (first.kind == language::TokenKind::Dot && word == "include") second = language::nextToken(text, second.end);
        if (!found) found = dialectOfPair(text, first, second);
        first = second;
    }
    return !found && language::hasSuffix(source->path, ".rs") ? Dialect::Hydroflow : found;
}

Outcome<std::string> importProgram(const std::vector<SourcePtr>& sources, const ImportOptions& options) {
    const bool isMolly = options.dialect == Dialect::Molly;
    if (isMolly && !(options.connections.empty() && options.instances.empty()))
        return refusal<std::string>("connections and instances are for Hydroflow's dialect, and this is Molly's");
    if (!isMolly && !(options.nodes.empty() && options.outputs.empty()))
        return refusal<std::string>("nodes and outputs are for Molly's dialect, and this is Hydroflow's");
    if (!isMolly && options.lockstep)
        return refusal<std::string>("rounds are for Molly's dialect, and this is Hydroflow's");
    Outcome<std::string> imported =
        isMolly ? molly::importSources(sources, options) : hydroflow::importSources(sources, options);
    sortByPlace(imported.diagnostics);
    options.limits.keepFirstDiagnostics(imported.diagnostics);
    return imported;
}

Outcome<ForeignFiles> readForeignFiles(const std::vector<std::filesystem::path>& paths, std::optional<Dialect> dialect,
                                       const Limits& limits) {
    std::vector<SourcePtr> sources;
    std::set<std::filesystem::path> seen;
    Diagnostics diagnostics;
    for (const std::filesystem::path& path : paths) {
        if (std::error_code unused; !dialect && is_directory(path, unused)) dialect = Dialect::Hydroflow;
        for (const std::filesystem::path& file :
             dialect == Dialect::Hydroflow ? rustFilesAt(path) : std::vector{path}) {
            if (!seen.insert(language::identityOf(file)).second) continue;
            const Outcome<SourcePtr> source = language::readSource(file, limits);
            std::ranges::copy(source.diagnostics, std::back_inserter(diagnostics));
            if (!source.value) continue;
            sources.push_back(*source.value);
            if (!dialect) dialect = guessDialect(*source.value);
        }
    }
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    return {ForeignFiles{std::move(sources), dialect}, std::move(diagnostics)};
}

Outcome<std::string> importFiles(const std::vector<std::filesystem::path>& paths, const ImportOptions& options) {
    Outcome<ForeignFiles> read = readForeignFiles(paths, options.dialect, options.limits);
    if (!read.value) return {std::nullopt, std::move(read.diagnostics)};
    Outcome<std::string> imported = importProgram(read.value->sources, options);
    imported.diagnostics.insert(imported.diagnostics.begin(), read.diagnostics.begin(), read.diagnostics.end());
    return imported;
}

}  // namespace perdix::exchange
