// In Prolog, `colour(X, blue)` asks for the constant `blue`. Here `blue` is a variable, and matches every colour.
//
// A variable that is used only once is common and harmless, so that is not enough for a warning. It takes two of these
// three signs:
//
// - The word occurs only once in its rule.
// - It is spelt like a constant: like a string that can reach its attribute, or like `true`.
// - The rule is in Prolog's style: its other variables are capitalised, and this word is not.
//
// The first sign is enough for a word that is the name of a parameter, or that of a component after an `@`.
#include "core/language/check/bare_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "core/language/graph.h"
#include "core/language/located.h"
#include "core/language/terms.h"

namespace perdix::language {
namespace {

/// Groups attributes and variables that hold the same values, since rules join or compare them.
class ValueGroups {
public:
    using Place = std::size_t;

    struct Contents {
        /// Strings that are written in the program.
        Names strings;
        /// What declarations call these attributes.
        Names declaredNames;
        bool hasNumbers = false;
    };

    Place add() {
        edges_.emplace_back();
        contents_.emplace_back();
        return edges_.size() - 1;
    }

    void join(Place one, Place other) {
        edges_[one].push_back(other);
        edges_[other].push_back(one);
    }

    Contents& at(Place place) { return contents_[place]; }

    /// After the last `join`. From then on, `of` gives the contents of a place's whole group.
    void gather() {
        leaders_.resize(edges_.size());
        for (const std::vector<Place>& group : stronglyConnected(edges_)) {
            Contents& all = contents_[group.front()];
            for (const Place place : group) {
                leaders_[place] = group.front();
                if (place == group.front()) continue;
                all.strings.merge(contents_[place].strings);
                all.declaredNames.merge(contents_[place].declaredNames);
                all.hasNumbers = all.hasNumbers || contents_[place].hasNumbers;
            }
        }
    }

    const Contents& of(Place place) const { return contents_[leaders_[place]]; }

private:
    Adjacency edges_;
    std::vector<Contents> contents_;
    std::vector<Place> leaders_;
};

bool isCapitalised(const std::string& word) {
    return word.front() >= 'A' && word.front() <= 'Z';
}

bool isLowerCase(const std::string& word) {
    return word.front() >= 'a' && word.front() <= 'z';
}

class BareWordSearch {
public:
    explicit BareWordSearch(const CheckedProgram& program) : syntax_(program.syntax) {
        const Program& syntax = program.syntax;
        for (const Relation& relation : program.relations) {
            std::vector<ValueGroups::Place>& columns = attributes_.emplace_back();
            while (columns.size() < relation.arity()) columns.push_back(groups_.add());
        }
        readSection(syntax.statics);
        for (const Component& component : syntax.components) readSection(component);
        readSection(syntax.observer);
        for (const RelationId id : program.relations.ids()) nameAttributes(program.relations[id].name, attributes_[id]);
        for (const SafetyProperty& property : syntax.properties) readBody(property.body, property.variableTypes);
        for (const ClientInput* input : clientInputsOf(syntax)) readClientInput(*input);
        groups_.gather();
    }

    void warn(Diagnostics& diagnostics) const {
        for (const Words& words : statements_) {
            const bool isPrologStyle = hasPrologStyle(words);
            for (const auto& [name, word] : words) {
                const std::string advice = adviceOn(name, word, isPrologStyle);
                if (advice.empty()) continue;
                diagnostics.push_back({Severity::Warning, word.range,
                                       fmt::format("`{}` is a variable, so it matches any value; {}{}", name, advice,
                                                   word.uses == 1 ? ", or `_` if any value will do" : "")});
            }
        }
    }

private:
    /// A variable of one statement.
    struct Word {
        ValueGroups::Place place = 0;
        /// Of its first use in the body.
        SourceRange range;
        int uses = 0;
        /// An attribute whose type nothing shows counts as an integer.
        bool mayBeString = true;
        /// It is the `n` of an `r@n(x)`.
        bool locates = false;
    };
    using Words = std::map<std::string, Word>;

    void readSection(const Section& section) {
        for (const Declaration& declaration : section.declarations)
            declared_[declaration.name].insert(declaration.attributes);
        for (const Rule& rule : section.rules) {
            Words& words = readBody(rule.body, rule.variableTypes);
            readAtom(rule.head, headColumns(rule), words);
            if (rule.destination) readTerm(*rule.destination, groups_.add(), words);
            if (words.empty()) statements_.pop_back();
        }
    }

    void nameAttributes(const std::string& relation, const std::vector<ValueGroups::Place>& columns) {
        for (const std::vector<std::string>& names : declared_[relation]) {
            if (names.size() != columns.size()) continue;
            for (std::size_t column = 0; column < names.size(); ++column)
                groups_.at(columns[column]).declaredNames.insert(names[column]);
        }
    }

    void readClientInput(const ClientInput& input) {
        Words& words = statements_.emplace_back();
        readAtom(input.message, argumentsOf(input.message), words);
        for (const Atom* output : outputsOf(input)) readAtom(*output, argumentsOf(*output), words);
        if (input.computedInstance) readTerm(*input.computedInstance, groups_.add(), words);
    }

    Words& readBody(const std::vector<Literal>& body, const std::map<std::string, Type>& types) {
        Words& words = statements_.emplace_back();
        for (const Literal& literal : body) {
            if (const auto* comparison = std::get_if<Comparison>(&literal)) {
                const ValueGroups::Place both = groups_.add();
                readTerm(comparison->left, both, words);
                readTerm(comparison->right, both, words);
            } else {
                readAtom(std::get<Atom>(literal), argumentsOf(std::get<Atom>(literal)), words);
            }
        }
        for (auto& [name, word] : words) {
            if (const auto type = types.find(name); type != types.end())
                word.mayBeString = type->second.kind == TypeKind::String || type->second.kind == TypeKind::Integer;
        }
        return words;
    }

    void readAtom(const Atom& atom, const std::vector<const Term*>& columns, Words& words) {
        for (std::size_t column = 0; column < columns.size(); ++column)
            readTerm(*columns[column], atom.relation() ? attributes_[*atom.relation()][column] : groups_.add(), words);
        if (const auto* node = isLocated(atom.name) ? columns.front()->as<Variable>() : nullptr)
            words[node->name].locates = true;
    }

    /// The parts of a tuple or a set share its place.
    void readTerm(const Term& whole, ValueGroups::Place place, Words& words) {
        forEachTerm(whole, [&](const Term& term) {
            if (const auto* variable = term.as<Variable>()) {
                Word& word = words[variable->name];
                if (word.uses++ == 0) word = {groups_.add(), term.range, 1};
                groups_.join(word.place, place);
            } else if (const auto* value = term.as<Value>(); value && kindOf(*value) == TypeKind::String) {
                groups_.at(place).strings.insert(std::get<std::string>(value->data));
            } else if (value || term.as<Placeholder>() ||
                       (isArithmetic(term) && !isFunction(term.as<Operation>()->op))) {
                groups_.at(place).hasNumbers = true;
            }
        });
    }

    bool isSpeltLikeConstant(const std::string& name, const Word& word) const {
        constexpr auto commonConstants = std::to_array<std::string_view>({"true", "false", "nil", "null"});
        return groups_.of(word.place).strings.contains(name) || std::ranges::count(commonConstants, name) > 0;
    }

    bool hasPrologStyle(const Words& words) const {
        const auto isPlainlyVariable = [this](const Words::value_type& one) {
            return isLowerCase(one.first) && one.second.uses > 1 && !isSpeltLikeConstant(one.first, one.second);
        };
        return std::ranges::any_of(words, isCapitalised, &Words::value_type::first) &&
               std::ranges::none_of(words, isPlainlyVariable);
    }

    bool isMeantAsConstant(const std::string& name, const Word& word, bool isPrologStyle) const {
        const ValueGroups::Contents& values = groups_.of(word.place);
        // Whoever repeats an attribute's name from its declaration means that attribute.
        if (values.declaredNames.contains(name) || !word.range.known()) return false;
        const bool standsOut = isPrologStyle && isLowerCase(name);
        if (isSpeltLikeConstant(name, word)) return word.uses == 1 || standsOut;
        const bool couldBeConstant =
            name.size() > 1 && word.mayBeString && !(values.hasNumbers && values.strings.empty());
        return word.uses == 1 && standsOut && couldBeConstant;
    }

    /// Empty if the word seems to be meant as a variable.
    std::string adviceOn(const std::string& name, const Word& word, bool isPrologStyle) const {
        const bool isIdle = word.uses == 1 && word.range.known();
        if (isIdle && word.locates && syntax_.findComponent(name))
            return fmt::format("write `{0}[0]` for that instance, or `n` and `{0}(n)` for any instance of `{0}`", name);
        if (isIdle && std::ranges::count(syntax_.parameters, name, &Parameter::name) > 0)
            return fmt::format("write `${}` for the parameter", name);
        return isMeantAsConstant(name, word, isPrologStyle) ? fmt::format("write `\"{}\"` for the constant", name) : "";
    }

    const Program& syntax_;
    /// For the name of a relation, the lists of attributes that it is declared with.
    std::map<std::string, std::set<std::vector<std::string>>> declared_;
    ValueGroups groups_;
    IdVector<RelationId, std::vector<ValueGroups::Place>> attributes_;
    std::vector<Words> statements_;
};

}  // namespace

void warnOfBareWords(const CheckedProgram& program, Diagnostics& diagnostics) {
    BareWordSearch(program).warn(diagnostics);
}

}  // namespace perdix::language
