#include "core/teaching/fact_tree.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/source.h"

namespace perdix::teaching {
namespace {

constexpr std::size_t longestWholeValue = 20;
/// Of a string, with its quotes.
constexpr std::size_t keptAtStart = 5;
constexpr std::size_t keptAtEnd = 4;

/// The length of the string literal that the text starts with.
std::size_t lengthOfString(std::string_view text) {
    std::size_t end = 1;
    while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
}

std::string shortString(std::string_view literal) {
    if (literal.size() <= longestWholeValue) return std::string(literal);
    std::size_t head = keptAtStart;
    std::size_t tail = literal.size() - keptAtEnd;
    while (head > 0 && continuesCharacter(literal[head])) --head;
    while (tail > head && continuesCharacter(literal[tail])) --tail;
    return fmt::format("{}…{}", literal.substr(0, head), literal.substr(tail));
}

struct SetLiteral {
    std::size_t length = 0;
    std::size_t items = 1;
};

SetLiteral measureSet(std::string_view text) {
    SetLiteral set;
    int depth = 0;
    do {
        const char next = text[set.length];
        if (next == '{' || next == '(') ++depth;
        if (next == '}' || next == ')') --depth;
        if (next == ',' && depth == 1) ++set.items;
        set.length += next == '"' ? lengthOfString(text.substr(set.length)) : 1;
    } while (depth > 0 && set.length < text.size());
    return set;
}

}  // namespace

std::string_view describe(HopKind kind) {
    switch (kind) {
    case HopKind::Forwarded: return "forwarded by";
    case HopKind::Relayed: return "relayed by";
    case HopKind::Batched: return "in an ordered batch from";
    case HopKind::Ordered: return "put in order by";
    case HopKind::Gathered: return "gathered by";
    case HopKind::Held: break;
    }
    return "held until batches are acknowledged";
}

bool AlignedTree::moved() const {
    if (!before || !after || !before->site.component || before->site.name == after->site.name) return false;
    return before->site.component != after->site.component || before->site.partitions != after->site.partitions;
}

std::string withShortValues(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        std::size_t length = 1;
        if (text.front() == '"') {
            length = lengthOfString(text);
            result += shortString(text.substr(0, length));
        } else if (const SetLiteral set = text.front() == '{' ? measureSet(text) : SetLiteral();
                   set.length > longestWholeValue) {
            length = set.length;
            result += fmt::format("{{{} {}}}", set.items, set.items == 1 ? "value" : "values");
        } else {
            result += text.front();
        }
        text.remove_prefix(length);
    }
    return result;
}

std::vector<Word> wordsOf(std::string_view text) {
    const std::string whole = withShortValues(text);
    std::vector<Word> words(1);
    for (std::string_view rest = whole; !rest.empty();) {
        const std::size_t length = rest.front() == '"' ? lengthOfString(rest) : 1;
        words.back().text += rest.substr(0, length);
        const bool followsName = rest.starts_with('(') && words.back().text.find_first_not_of('(') != std::string::npos;
        const bool mayBreak = followsName || (rest.starts_with(' ') && !rest.starts_with(" value"));
        rest.remove_prefix(length);
        if (mayBreak && !rest.empty() && !rest.starts_with(')')) words.emplace_back();
    }
    return words;
}

void spell(ShownFact& fact, const Relation& relation, const std::vector<std::string>& arguments,
           const KeyFunction* key) {
    const std::string opening = (fact.standing == Standing::Absent ? "!" : "") + relation.name + '(';
    fact.relation = relation.name;
    fact.fullText = fmt::format("{}{})", opening, fmt::join(arguments, ", "));
    fact.words = {{arguments.empty() ? fact.fullText : opening}};
    const std::set<std::size_t> keyColumns = key ? key->columns() : std::set<std::size_t>();
    for (std::size_t column = 0; column < arguments.size(); ++column) {
        for (Word& word : wordsOf(arguments[column]))
            fact.words.push_back({std::move(word.text), keyColumns.contains(column)});
        fact.words.back().text += column + 1 < arguments.size() ? ", " : ")";
    }
    if (keyColumns.empty() || *keyColumns.rbegin() >= std::min(arguments.size(), relation.arity())) return;
    fact.key = withShortValues(toString(*key, arguments));
    const std::string& attribute = relation.attributes[*keyColumns.begin()].name;
    if (key->isColumn() && fact.key != attribute) fact.key = fmt::format("{} = {}", attribute, fact.key);
}

}  // namespace perdix::teaching
