#include "core/rewrite/rule_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/parse/rule_parser.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {

RuleWriter::RuleWriter(language::Revision& revision, const language::RuleSource& source, std::string prefix)
    : revision_(&revision),
      source_(source),
      prefix_(std::move(prefix)),
      variables_{"from", "to", "me", "j", "k", "p", "q", "set", "wait", "heads", "rows"} {}

RuleWriter::RuleWriter(language::Revision& revision, language::RuleRole role, const Relation& relation)
    : RuleWriter(revision, {.role = role, .relation = relation.uid}, relation.name) {
    bind("r", relation.name).bindColumns(attributeNames(relation));
}

RuleWriter RuleWriter::within(std::string prefix) const {
    RuleWriter inner = *this;
    inner.prefix_ = std::move(prefix);
    return inner;
}

RuleWriter RuleWriter::within(const Relation& relation) const {
    RuleWriter inner = within(relation.name);
    inner.source_.relation = relation.uid;
    return inner;
}

RuleWriter& RuleWriter::bind(const std::string& word, std::string text) {
    words_[word] = std::move(text);
    return *this;
}

RuleWriter& RuleWriter::bindColumns(const std::vector<std::string>& attributes, const std::string& letter) {
    std::vector<std::string> names;
    std::string list;
    for (const std::string& attribute : attributes)
        list += names.emplace_back(takeFreshName(attribute, variables_)) + ", ";
    return bind(letter, list)
        .bind(letter == "x" ? "item" : letter + "item", fmt::format("({})", fmt::join(names, ", ")));
}

const std::string& RuleWriter::operator[](const std::string& word) {
    const auto [entry, added] = words_.try_emplace(word);
    if (added) {
        entry->second = revision_->freshName(camelCase(prefix_, word));
        revision_->addRelation(entry->second, {source_.relation});
    }
    return entry->second;
}

std::string RuleWriter::fill(std::string_view text) {
    std::string filled;
    for (std::size_t open = text.find("${"); open != std::string_view::npos; open = text.find("${")) {
        const std::size_t close = text.find('}', open);
        filled += text.substr(0, open);
        filled += (*this)[std::string(text.substr(open + 2, close - open - 2))];
        text.remove_prefix(close + 1);
    }
    return filled += text;
}

Rule& RuleWriter::write(Section& section, language::RuleRole role, std::string_view text) {
    language::TokenStream tokens(makeSource("generated", fill(text)), revision_->limits());
    while (tokens.beginStatement()) {
        Rule& rule = section.rules.emplace_back(language::parseRule(tokens));
        rule.comments = tokens.endStatement();
        std::vector<std::string>& lines = rule.comments.before;
        if (!lines.empty() && !lines.front().empty()) lines.emplace(lines.begin());
        rule.uid = revision_->addRule({role, source_.rule, source_.relation});
        rule.range = {};
    }
    return section.rules.back();
}

}  // namespace perdix::rewrite
