#include "core/rewrite/rule_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/parse/rule_parser.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

// The text of a mechanism is in no file that the user could open, so no diagnostic may point into it.

void forgetPlaces(Term& term) {
    term.range = {};
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) forgetPlaces(operand);
    } else if (auto* aggregate = std::get_if<Aggregate>(&term.node)) {
        for (Term& operand : aggregate->operands) forgetPlaces(operand);
    }
}

void forgetPlaces(Atom& atom) {
    atom.range = {};
    for (Term& argument : atom.arguments) forgetPlaces(argument);
}

void forgetPlaces(Comparison& comparison) {
    comparison.range = {};
    forgetPlaces(comparison.left);
    forgetPlaces(comparison.right);
}

void forgetPlaces(Rule& rule) {
    rule.range = {};
    forgetPlaces(rule.head);
    if (rule.destination) forgetPlaces(*rule.destination);
    for (Literal& literal : rule.body) std::visit([](auto& one) { forgetPlaces(one); }, literal);
}

void resolve(Rule& rule, const std::string& name, RelationId relation) {
    std::vector<Atom*> atoms = atomsOf(rule.body);
    atoms.push_back(&rule.head);
    for (Atom* atom : atoms) {
        if (atom->name == name && !atom->predefined) atom->meaning = relation;
    }
}

}  // namespace

RuleWriter::RuleWriter(language::Revision& revision, const language::RuleSource& source, std::string prefix)
    : revision_(&revision),
      source_(source),
      prefix_(std::move(prefix)),
      variables_{"from", "to", "me", "j", "k", "p", "q", "set", "wait", "heads", "rows"} {}

RuleWriter::RuleWriter(language::Revision& revision, language::RuleRole role, RelationId relation)
    : RuleWriter(RuleWriter(revision, {.role = role}, {}).within(relation)) {
    bindColumns(attributeNames(revision.before().relations[relation]));
}

RuleWriter RuleWriter::within(std::string prefix) const {
    RuleWriter inner = *this;
    inner.prefix_ = std::move(prefix);
    return inner;
}

RuleWriter RuleWriter::within(RelationId relation) const {
    const Relation& subject = revision_->before().relations[relation];
    RuleWriter inner = within(subject.name).bind("r", subject.name);
    inner.source_.relation = subject.uid;
    inner.relation_ = relation;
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

const std::string& RuleWriter::replacement(const std::string& word) {
    const std::string& name = words_[word] = revision_->freshName(camelCase(prefix_, word));
    revision_->addRelation(name, {.relation = source_.relation, .replaces = true});
    return name;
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
        forgetPlaces(rule);
        if (relation_) resolve(rule, revision_->before().relations[*relation_].name, *relation_);
    }
    return section.rules.back();
}

}  // namespace perdix::rewrite
