#include "core/language/parse/explicit_notation.h"

#include <fmt/format.h>

#include <map>

#include "core/language/located.h"
#include "core/language/parse/token_stream.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

/// Says which atoms of one section carry a location and a time. Names are not resolved yet, so it goes by name.
struct Vocabulary {
    /// Sent, or defined by the section's component.
    Names placed;
    /// Static relations, component lists and built-ins.
    Names unplaced;
    /// The number of arguments of each seal's marker, with its location and time.
    std::map<std::string, std::size_t> markers;
    bool insideComponent = false;

    bool isDelay(const Atom& atom) const {
        return atom.name == delayName &&
               (atom.predefined || (!placed.contains(atom.name) && !unplaced.contains(atom.name)));
    }
    bool isPlaced(const Atom& atom) const {
        if (!insideComponent) return false;
        // A marker that is named with `$` may also be written without its place.
        if (atom.predefined) return markers.contains(atom.name) && markers.at(atom.name) == atom.arguments.size();
        if (placed.contains(atom.name)) return true;
        // An unknown name is reported later, so let it pass as whatever it looks like.
        return !unplaced.contains(atom.name) && atom.arguments.size() >= 2 && atom.arguments.back().as<Variable>();
    }
};

void addDefinedNames(const Section& section, Names& names) {
    for (const Rule& rule : section.rules) names.insert(rule.head.name);
    for (const Declaration& declaration : section.declarations) names.insert(declaration.name);
}

Vocabulary sharedVocabulary(const Program& program) {
    Vocabulary vocabulary;
    addDefinedNames(program.statics, vocabulary.unplaced);
    for (const BuiltInSignature& builtIn : builtIns()) vocabulary.unplaced.emplace(builtIn.name);
    for (const Component& component : program.components) {
        vocabulary.unplaced.insert(component.name);
        for (const Rule& rule : component.rules) {
            const auto isDelay = [](const Atom* atom) { return atom->name == delayName; };
            if (rule.destination || std::ranges::any_of(atomsOf(rule.body), isDelay)) {
                vocabulary.placed.insert(rule.head.name);
            }
            if (!findAggregate(rule, AggregateKind::Seal)) continue;
            const std::string marker = rule.head.name + std::string(sealedSuffix);
            vocabulary.placed.insert(marker);
            vocabulary.markers[marker] = rule.head.arguments.size() - 1;
        }
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind == DeclarationKind::Input) vocabulary.placed.insert(declaration.name);
        }
    }
    return vocabulary;
}

struct Place {
    Term location;
    Term time;
};

Place takePlace(Atom& atom) {
    if (atom.arguments.size() < 2) {
        throw SyntaxError(atom.range, fmt::format("in explicit notation `{0}` ends with its location and time, as in "
                                                  "`{0}(…,l,t)`",
                                                  atom.name));
    }
    Place place{atom.arguments[atom.arguments.size() - 2], atom.arguments.back()};
    atom.arguments.resize(atom.arguments.size() - 2);
    return place;
}

/// The one variable that a rule's body uses for its location, or for its time.
class Coordinate {
public:
    Coordinate(std::string_view noun, std::string_view usualName) : noun_(noun), usualName_(usualName) {}

    void meet(const Term& term) {
        if (term.as<Wildcard>()) return;
        const auto* variable = term.as<Variable>();
        if (!variable) throw SyntaxError(term.range, fmt::format("the {} here must be a variable", noun_));
        if (name_ && *name_ != variable->name) {
            throw SyntaxError(term.range, fmt::format("this {0} is `{1}`, but the rule's {0} is `{2}`; facts meet only "
                                                      "at one location and one time",
                                                      noun_, variable->name, *name_));
        }
        name_ = variable->name;
    }
    bool is(const Term& term) const { return name_ && isVariable(term, *name_); }
    bool known() const { return name_.has_value(); }
    std::string name() const { return name_.value_or(std::string(usualName_)); }

private:
    std::string_view noun_;
    std::string_view usualName_;
    std::optional<std::string> name_;
};

/// The `t` of a literal `next = t + 1`.
const Term* predecessorIn(const Literal& literal, const Term& next) {
    const auto* comparison = std::get_if<Comparison>(&literal);
    if (!comparison || comparison->comparator != Comparator::Bind || !next.as<Variable>()) return nullptr;
    const auto* sum = comparison->right.as<Operation>();
    if (!isVariable(comparison->left, next.as<Variable>()->name) || !sum || sum->op != Operator::Add) return nullptr;
    return constantOf(sum->operands[1]) == Value{1} ? sum->operands.data() : nullptr;
}

class RuleLowering {
public:
    RuleLowering(Rule& rule, const Vocabulary& vocabulary) : rule_(rule), vocabulary_(vocabulary) {}

    void run() {
        if (rule_.kind != RuleKind::SameTick) {
            throw SyntaxError(rule_.head.range,
                              fmt::format("`{}` is compact notation, but this file is explicit; if that is wrong, add "
                                          "`.notation compact`",
                                          spell(arrowSpellings, rule_.kind)));
        }
        const std::optional<Atom> delay = takeDelay();
        if (!vocabulary_.insideComponent && !delay) return;
        const Place head = takePlace(rule_.head);
        for (Atom* atom : atomsOf(rule_.body)) {
            if (isLocated(atom->name) || !vocabulary_.isPlaced(*atom)) continue;
            const Place place = takePlace(*atom);
            location_.meet(place.location);
            time_.meet(place.time);
        }
        if (delay) {
            lowerMessage(head, *delay);
        } else {
            lowerLocal(head);
        }
        bindIfUsed(location_, BuiltIn::Self);
        bindIfUsed(time_, BuiltIn::TickNumber);
    }

private:
    std::optional<Atom> takeDelay() {
        const auto found = std::ranges::find_if(rule_.body, [&](const Literal& literal) {
            return std::holds_alternative<Atom>(literal) && vocabulary_.isDelay(std::get<Atom>(literal));
        });
        if (found == rule_.body.end()) return std::nullopt;
        Atom delay = std::get<Atom>(std::move(*found));
        rule_.body.erase(found);
        return delay;
    }

    void lowerMessage(const Place& head, const Atom& delay) {
        const auto* arrival = delay.arguments.size() == 2 ? delay.arguments.back().as<Variable>() : nullptr;
        if (!arrival || delay.negated || !isVariable(head.time, arrival->name) || time_.is(head.time)) {
            throw SyntaxError(delay.range,
                              "`delay` gives the head a time of its own, as in "
                              "`p(x,l',t') :- …, delay((x,l,t,l'),t')`");
        }
        if (!head.location.as<Variable>() && !head.location.as<Value>()) {
            throw SyntaxError(head.location.range, "the location of a message must be a variable or an address");
        }
        rule_.kind = RuleKind::Message;
        rule_.destination = head.location;
    }

    void lowerLocal(const Place& head) {
        if (location_.known() && !location_.is(head.location)) {
            throw SyntaxError(head.location.range, "a head at another location is a message, and needs a `delay`");
        }
        location_.meet(head.location);
        const auto step =
            std::ranges::find_if(rule_.body, [&](const Literal& one) { return predecessorIn(one, head.time); });
        if (step != rule_.body.end() && !time_.is(head.time)) {
            time_.meet(*predecessorIn(*step, head.time));
            rule_.body.erase(step);
            rule_.kind = RuleKind::NextTick;
        } else if (time_.known() && !time_.is(head.time)) {
            throw SyntaxError(head.time.range, "a head at another time needs `t'=t+1` or a `delay`");
        } else {
            time_.meet(head.time);
        }
    }

    void bindIfUsed(const Coordinate& coordinate, BuiltIn builtIn) {
        const std::string name = coordinate.name();
        if (!variablesOf(rule_).contains(name)) return;
        // With no atom to give the location, `l` is the location only if nothing else binds it.
        const auto mentions = [&](const Atom* atom) { return variablesOf(*atom).contains(name); };
        if (!coordinate.known() && std::ranges::any_of(atomsOf(rule_.body), mentions)) return;
        Atom atom = makeBuiltIn(builtIn, {makeVariable(name)});
        atom.range = atom.arguments.front().range = rule_.head.range;
        rule_.body.emplace_back(std::move(atom));
    }

    Rule& rule_;
    const Vocabulary& vocabulary_;
    Coordinate location_{"location", "l"};
    Coordinate time_{"time", "t"};
};

void lowerSection(Section& section, const Vocabulary& vocabulary, const std::set<SourcePtr>& explicitFiles,
                  ParsedProgram& parsed) {
    std::vector<Rule> lowered;
    for (Rule& rule : section.rules) {
        try {
            if (explicitFiles.contains(rule.range.file) && rule.origin == RuleOrigin::User) {
                RuleLowering(rule, vocabulary).run();
            }
            lowered.push_back(std::move(rule));
        } catch (const SyntaxError& error) {
            parsed.diagnostics.push_back(error.diagnostic());
            parsed.doubtfulNames.insert(rule.head.name);
        }
    }
    section.rules = std::move(lowered);
}

}  // namespace

void lowerExplicitRules(ParsedProgram& parsed, const std::set<SourcePtr>& explicitFiles) {
    if (explicitFiles.empty()) return;
    const Vocabulary shared = sharedVocabulary(parsed.program);
    lowerSection(parsed.program.statics, shared, explicitFiles, parsed);
    for (Component& component : parsed.program.components) {
        Vocabulary vocabulary = shared;
        vocabulary.insideComponent = true;
        addDefinedNames(component, vocabulary.placed);
        lowerSection(component, vocabulary, explicitFiles, parsed);
    }
}

}  // namespace perdix::language
