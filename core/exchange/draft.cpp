#include "core/exchange/draft.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "core/exchange/foreign_rules.h"
#include "core/language/load.h"
#include "core/language/overloaded.h"
#include "core/language/parse/parser.h"
#include "core/language/printer.h"
#include "core/language/rule_printer.h"

namespace perdix::exchange {
namespace {

constexpr std::string_view warningLabel = "IMPORT: ";
/// Leaving one statement out can show a fault in another, but seldom more than twice.
constexpr int mostRepairs = 20;

}  // namespace

std::vector<std::string> warningLines(const std::string& message) {
    return commentLines("# ", std::string(warningLabel) + message);
}

std::string undefinedWarning(const std::string& relation) {
    return fmt::format("`{}` is read but never defined, so it is empty", relation);
}

std::vector<std::string> commentLines(std::string_view marker, std::string_view text) {
    constexpr std::size_t width = 110;
    std::vector<std::string> lines;
    for (const auto part : std::views::split(text, '\n')) {
        std::string_view line(part.begin(), part.end());
        while (line.size() > width && line.rfind(' ', width) != std::string_view::npos) {
            const std::size_t blank = line.rfind(' ', width);
            if (blank > 0) lines.push_back(fmt::format("{}{}", marker, line.substr(0, blank)));
            line.remove_prefix(blank + 1);
        }
        lines.push_back(fmt::format("{}{}", marker, line));
    }
    return lines;
}

/// One attempt at the text.
class Draft::Writer {
public:
    Writer(std::vector<Part>& parts, bool namesNotation) {
        for (const Part& part : parts) noteDefinitions(part);
        if (namesNotation) text = ".notation compact\n";
        for (Part& part : parts) write(part);
        while (text.ends_with("\n\n")) text.pop_back();
    }

    /// Null unless the offset is in a statement that can be left out.
    Entry* entryAt(std::size_t offset) const {
        const auto next = entries_.upper_bound(offset);
        return next == entries_.begin() ? nullptr : std::prev(next)->second;
    }

    std::string text;
    Diagnostics warnings;

private:
    void noteDefinitions(const Part& part) {
        Names& local = part.component ? locals_[&part] : shared_;
        for (const Entry& entry : part.entries) {
            hasVerbatim_ = hasVerbatim_ || std::holds_alternative<Verbatim>(entry.statement);
            if (const auto* rule = std::get_if<Rule>(&entry.statement)) {
                if (rule->origin == RuleOrigin::User) (rule->destination ? shared_ : local).insert(rule->head.name);
            } else if (const auto* one = std::get_if<Declaration>(&entry.statement)) {
                const bool isShared = one->kind == DeclarationKind::Input || one->kind == DeclarationKind::Output;
                if (one->kind != DeclarationKind::Log) (isShared ? shared_ : local).insert(one->name);
            }
        }
    }

    bool defines(const Part& part, const std::string& name) {
        return shared_.contains(name) || locals_[&part].contains(name);
    }

    void write(Part& part) {
        entries_[text.size()] = nullptr;
        if (part.component) {
            addLines({""});
            text += directiveOf(*part.component) + '\n';
            declareMissing(part);
        }
        for (Entry& entry : part.entries) {
            addLines(entry.comments.before);
            if (std::holds_alternative<std::monostate>(entry.statement)) continue;
            entries_[text.size()] = &entry;
            text += textOf(entry, part) + (entry.comments.after.empty() ? "" : "  " + entry.comments.after) + '\n';
        }
    }

    void declareMissing(const Part& part) {
        for (const Entry& entry : part.entries) {
            const auto* rule = std::get_if<Rule>(&entry.statement);
            if (!rule || rule->origin != RuleOrigin::User) continue;
            for (const Atom* atom : atomsOf(rule->body)) {
                if (atom->predefined || defines(part, atom->name)) continue;
                const std::string message = undefinedWarning(atom->name);
                warnings.push_back({Severity::Warning, atom->range, message});
                addLines(warningLines(message));
                text += directiveOf(Declaration{DeclarationKind::Relation, atom->name, attributesFor({atom})}) + '\n';
                locals_[&part].insert(atom->name);
            }
        }
    }

    std::string textOf(const Entry& entry, const Part& part) {
        return std::visit(language::Overloaded{
                              [](std::monostate) { return std::string(); },
                              [](const Verbatim& verbatim) { return verbatim.text; },
                              [](const Declaration& declaration) { return directiveOf(declaration); },
                              [&](Rule rule) {
                                  for (Atom* atom : atomsOf(rule.body))
                                      atom->predefined =
                                          atom->predefined && (hasVerbatim_ || defines(part, atom->name));
                                  return language::wrapped(language::compactText(rule));
                              },
                          },
                          entry.statement);
    }

    void addLines(const std::vector<std::string>& lines) {
        for (const std::string& line : lines) {
            if (!line.empty() || !(text.empty() || text.ends_with("\n\n"))) text += line + '\n';
        }
    }

    Names shared_;
    std::map<const Part*, Names> locals_;
    bool hasVerbatim_ = false;
    /// By where they begin in the text.
    std::map<std::size_t, Entry*> entries_;
};

void Draft::addLines(const std::vector<std::string>& lines) {
    parts_.back().entries.push_back({{}, {lines, {}}, {}});
}

void Draft::addComments(const Comments& comments) {
    addLines(comments.before);
    if (!comments.after.empty()) addLines({comments.after});
}

void Draft::remark(const std::string& sentence) {
    addLines(commentLines("# ", sentence));
}

void Draft::warn(const SourceRange& place, const std::string& message) {
    warnings_.push_back({Severity::Warning, place, message});
    addLines(warningLines(message));
}

Draft::Entry Draft::commentedOut(const SourceRange& statement, Comments comments, const std::string& message) {
    std::ranges::move(warningLines(message), std::back_inserter(comments.before));
    std::ranges::move(commentLines("#   ", statement.text()), std::back_inserter(comments.before));
    if (!comments.after.empty()) comments.before.push_back(std::exchange(comments.after, {}));
    return {{}, std::move(comments), statement};
}

void Draft::leaveOut(const SourceRange& statement, const Comments& comments, const std::string& reason) {
    warnings_.push_back({Severity::Warning, statement, "left out: " + reason});
    parts_.back().entries.push_back(commentedOut(statement, comments, warnings_.back().message));
}

void Draft::startComponent(const std::string& name, int instances) {
    Component& component = parts_.emplace_back().component.emplace();
    component.name = name;
    component.instances = instances;
}

void Draft::add(Declaration declaration) {
    Entry entry{{}, declaration.comments, declaration.range};
    entry.statement = std::move(declaration);
    parts_.back().entries.push_back(std::move(entry));
}

void Draft::add(Rule rule) {
    Entry entry{{}, rule.comments, rule.range};
    entry.statement = std::move(rule);
    parts_.back().entries.push_back(std::move(entry));
}

void Draft::addVerbatim(std::string statement, const SourceRange& place) {
    parts_.back().entries.push_back({Verbatim{std::move(statement)}, {}, place});
}

Outcome<std::string> Draft::finish(Diagnostics warnings, const Limits& limits) const {
    std::ranges::copy(warnings_, std::back_inserter(warnings));
    std::vector<Part> parts = parts_;
    for (int repairs = 0;; ++repairs) {
        Writer writer(parts, false);
        if (language::guessNotation(writer.text) != Notation::Compact) writer = Writer(parts, true);
        const SourcePtr source = makeSource("<the imported program>", writer.text);
        const Outcome<ProgramPtr> loaded = loadProgram(source, limits);
        if (loaded.value) {
            std::ranges::move(writer.warnings, std::back_inserter(warnings));
            return {std::move(writer.text), std::move(warnings)};
        }
        const std::size_t warningsBefore = warnings.size();
        for (const Diagnostic& error : loaded.diagnostics) {
            Entry* entry = error.range.file == source ? writer.entryAt(error.range.begin) : nullptr;
            if (error.severity != Severity::Error || !entry || std::holds_alternative<std::monostate>(entry->statement))
                continue;
            warnings.push_back({Severity::Warning, entry->range, "left out: " + error.message});
            *entry = commentedOut(entry->range, entry->comments, warnings.back().message);
        }
        if (warnings.size() == warningsBefore || repairs == mostRepairs) return {std::nullopt, loaded.diagnostics};
    }
}

}  // namespace perdix::exchange
