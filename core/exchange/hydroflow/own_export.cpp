#include "core/exchange/hydroflow/own_export.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/parse/lexer.h"

namespace perdix::exchange::hydroflow {
namespace {

std::optional<std::string> noteIn(const std::string& comment) {
    return comment.starts_with(noteMarker) ? std::optional(comment.substr(noteMarker.size())) : std::nullopt;
}

class NoteReader {
public:
    explicit NoteReader(Draft& draft) : draft_(draft) {}

    void read(const Block& block) {
        place_ = block.range;
        for (const Statement& statement : block.statements) {
            std::visit(
                [this](const auto& one) {
                    addComments(one.comments.before);
                    add(one);
                },
                statement);
        }
        addComments(block.closingComments);
    }

private:
    void addComments(const std::vector<std::string>& comments) {
        for (const std::string& comment : comments) {
            if (const std::optional<std::string> note = noteIn(comment)) {
                follow(*note);
            } else {
                draft_.addLines({comment});
            }
        }
    }

    void follow(const std::string& note) {
        const std::size_t word = note.find(aliasWord);
        if (word != std::string::npos && language::isName(note.substr(0, word))) {
            aliases_[note.substr(0, word)] = note.substr(word + aliasWord.size());
        } else if (note != staticNote) {
            draft_.addVerbatim(note, place_);
        }
    }

    void add(const Port& port) {
        if (const std::optional<std::string> note = noteIn(port.comments.after)) return follow(*note);
        if (port.kind != PortKind::Async)
            draft_.leaveOut(port.range, port.comments, fmt::format("no note says what `{}` is here", port.name));
    }

    void add(Rule rule) {
        rule.comments.before.clear();
        restore(rule.head);
        for (Atom* atom : atomsOf(rule.body)) restore(*atom);
        for (Term& argument : rule.head.arguments) {
            auto* aggregate = std::get_if<Aggregate>(&argument.node);
            if (aggregate && aliases_.contains(aggregate->sealedRelation))
                aggregate->sealedRelation = aliases_.at(aggregate->sealedRelation);
        }
        draft_.add(std::move(rule));
    }

    void restore(Atom& atom) const {
        const auto alias = aliases_.find(atom.name);
        if (alias == aliases_.end() || atom.predefined) return;
        atom.predefined = alias->second.starts_with('$');
        atom.name = alias->second.substr(atom.predefined ? 1 : 0);
    }

    Draft& draft_;
    SourceRange place_;
    std::map<std::string, std::string> aliases_;
};

}  // namespace

bool isOwnExport(const Block& block) {
    const std::string start = fmt::format("{}.component ", noteMarker);
    const std::vector<std::string>& opening =
        block.statements.empty()
            ? block.closingComments
            : *std::visit([](const auto& one) { return &one.comments.before; }, block.statements.front());
    return std::ranges::any_of(opening, [&](const std::string& comment) { return comment.starts_with(start); });
}

Draft draftOfOwnExport(const std::vector<Block>& blocks) {
    Draft draft;
    for (const Block& block : blocks) {
        NoteReader(draft).read(block);
        draft.addBlankLine();
    }
    return draft;
}

}  // namespace perdix::exchange::hydroflow
