#include "core/rewrite/cautions.h"

#include <algorithm>

#include "core/rewrite/property_risks.h"

namespace perdix::rewrite {
namespace {

/// Whether the atom compares a value from a message with a hash that has a key from a static table in it. That is how a
/// message authentication code is checked.
bool checksKeyedHash(const CheckedProgram& program, const Rule& rule, const Atom& hash) {
    const auto bindsAny = [&](const Term& term, bool isStatic) {
        const Names wanted = variablesOf(term);
        return std::ranges::any_of(atomsOf(rule.body), [&](const Atom* atom) {
            if (!atom->relation() || atom->negated) return false;
            const Relation& relation = program.relations[*atom->relation()];
            return !relation.lists && relation.scope == (isStatic ? Scope::Static : Scope::Sent) &&
                   std::ranges::any_of(variablesOf(*atom),
                                       [&](const std::string& one) { return wanted.contains(one); });
        });
    };
    return bindsAny(hash.arguments.front(), true) && bindsAny(hash.arguments.back(), false);
}

const Atom* firstAuthentication(const CheckedProgram& program) {
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            for (const Literal& literal : rule.body) {
                const auto* atom = std::get_if<Atom>(&literal);
                if (!atom || !atom->builtIn()) continue;
                if (isBuiltIn(*atom, BuiltIn::Verify) || isBuiltIn(*atom, BuiltIn::VerifyBy) ||
                    (isBuiltIn(*atom, BuiltIn::Hash) && checksKeyedHash(program, rule, *atom)))
                    return atom;
            }
        }
    }
    return nullptr;
}

}  // namespace

std::vector<Caution> cautionsFor(const Analyses& analyses, const Judgement& judgement) {
    std::vector<Caution> cautions = risksToProperties(analyses, judgement);
    // A split adds no channel.
    if (judgement.kind == RewriteKind::Split) return cautions;
    if (const Atom* check = firstAuthentication(analyses.program())) {
        cautions.push_back(
            {"Even if the original withstands nodes that lie, the result is not safe among Byzantine nodes. The "
             "program "
             "checks signatures or tags, but the channels that a step adds have none.",
             check->range});
    }
    return cautions;
}

bool isUnsafe(const Variant& variant) {
    return !variant.folded().syntax.forcedSteps.empty();
}

std::vector<std::string> cautionsAbout(const Variant& variant) {
    std::vector<std::string> sentences;
    if (isUnsafe(variant)) sentences.emplace_back("Unsafe: a step was forced, so the program may give wrong answers.");
    for (const std::vector<Assumption>& ofOneStep : variant.assumptions()) {
        for (const Assumption& assumption : ofOneStep) sentences.push_back("Assumes that " + assumption.claim + '.');
    }
    for (const std::vector<Caution>& ofOneStep : variant.cautions()) {
        for (const Caution& caution : ofOneStep) {
            if (std::ranges::count(sentences, caution.text) == 0) sentences.push_back(caution.text);
        }
    }
    return sentences;
}

}  // namespace perdix::rewrite
