#include "core/verify/unexercised.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/language/provenance.h"
#include "core/language/stable_order.h"
#include "core/verify/prefix.h"

namespace perdix::verification {
namespace {

std::vector<const Declaration*> declarationsOf(const Section& section, DeclarationKind kind) {
    std::vector<const Declaration*> found;
    for (const Declaration& declaration : section.declarations) {
        if (declaration.kind == kind) found.push_back(&declaration);
    }
    return found;
}

/// No rule runs to keep the facts of a persisted relation, and the user has not written a generated one.
bool canBeSeenToFire(const CheckedProgram& program, const Rule& rule) {
    return !isPersistence(rule) && !language::isGenerated(program, rule);
}

/// Lists what one program has left untried.
class GapFinder {
public:
    GapFinder(const TickMemo& memo, Side side, std::vector<Unexercised>& found)
        : memo_(memo), program_(memo.executable()->program()), side_(side), found_(found) {}

    void findInputs() {
        const std::vector<ClientInput>& scenario = program_.syntax.scenario;
        for (const ClientInput& line : scenario) {
            if (memo_.coverage().inputs.contains(&line) || !line.output) continue;
            add(UnexercisedKind::Input, line.range,
                fmt::format("the input `{}` is never sent, because the client never receives `{}`",
                            toString(line.message), toString(*line.output)));
        }
        for (const Component& component : program_.syntax.components) {
            for (const Declaration* input : declarationsOf(component, DeclarationKind::Input)) {
                const auto sendsIt = [&](const ClientInput& line) {
                    return line.component == component.name && line.message.name == input->name;
                };
                if (std::ranges::any_of(scenario, sendsIt)) continue;
                add(UnexercisedKind::Input, input->range,
                    fmt::format("the input `{}` of `{}` is never sent, because no `.send` line has it", input->name,
                                component.name));
            }
        }
    }

    void findOutputs() {
        Names seen = memo_.coverage().outputs;
        const auto searchIn = [&](const Section& section) {
            for (const Declaration* output : declarationsOf(section, DeclarationKind::Output)) {
                if (seen.insert(output->name).second)
                    add(UnexercisedKind::Output, output->range,
                        fmt::format("the output `{}` is never given", output->name));
            }
        };
        searchIn(program_.syntax.statics);
        std::ranges::for_each(program_.syntax.components, searchIn);
    }

    /// The outputs that only the original gives.
    void findOutputsOf(const TickMemo& original) {
        for (const std::string& name : original.coverage().outputs) {
            if (memo_.coverage().outputs.contains(name)) continue;
            add(UnexercisedKind::Output,
                std::ranges::find(original.executable()->program().relations, name, &Relation::name)->range,
                fmt::format("the output `{}` is never given by the other program", name));
        }
    }

    void findRules(const VerifyOptions& options) {
        std::set<RuleUid> seen;
        for (const RuleRef ref : memo_.coverage().fired) seen.insert(program_.rule(ref).uid);
        std::set<RuleRef> idle;
        for (const ComponentId component : program_.syntax.components.ids()) {
            for (const RuleRef ref : program_.rulesOf(component)) {
                const Rule& rule = program_.rule(ref);
                if (!canBeSeenToFire(program_, rule) || !seen.insert(rule.uid).second) continue;
                idle.insert(ref);
                add(UnexercisedKind::Rule, rule.range,
                    fmt::format("the rule for `{}`{} never fires", rule.head.name, whose()));
            }
        }
        findTimeouts(idle, options);
    }

    /// `known` has the relations that are reported already.
    Names findUnread(const SafetyProperty& property, const Names& seen, const Names& known) {
        Names missing = simulate::namesWatchedBy(program_, property);
        std::erase_if(missing, [&](const std::string& name) { return seen.contains(name) || known.contains(name); });
        if (missing.empty()) return missing;
        add(UnexercisedKind::Property, property.range,
            fmt::format("`{}` reads {}, which never {}{}{}", directiveOf(property),
                        quotedList({missing.begin(), missing.end()}), missing.size() == 1 ? "holds" : "hold",
                        simulate::readsPresentFacts(property) ? " on a node that has settled" : "",
                        side_ == Side::Other ? " in the other program" : ""));
        return missing;
    }

    void findMissingCrash(const SafetyProperty& property) {
        const auto needsCrash = [this](const Atom* atom) {
            return !atom->negated && atom->relation() && program_.relations[*atom->relation()].listsCrashed;
        };
        if (std::ranges::any_of(atomsOf(property.body), needsCrash))
            add(UnexercisedKind::Property, property.range,
                fmt::format("`{}` reads `crashed`, but no crash was allowed", directiveOf(property)));
    }

private:
    std::string_view whose() const { return side_ == Side::Other ? " of the other program" : ""; }

    void add(UnexercisedKind kind, const SourceRange& range, std::string explanation) {
        found_.push_back({kind, side_, std::move(explanation), range});
    }

    void findTimeouts(const std::set<RuleRef>& idle, const VerifyOptions& options) {
        const Executable& executable = *memo_.executable();
        std::set<const Declaration*> seen;
        for (const ParcelId id : memo_.parcels().timers()) {
            const Parcel& parcel = memo_.parcels()[id];
            const ComponentId component = *executable.deployment()[parcel.to].component;
            const Declaration* timer =
                declarationsOf(program_.component(component), DeclarationKind::Timer).at(parcel.timer.index);
            if (!seen.insert(timer).second) continue;
            std::vector<RuleRef> rules = memo_.parcels().rulesAfter(id);
            std::erase_if(rules, [&](RuleRef ref) { return !idle.contains(ref); });
            if (rules.empty()) continue;
            add(UnexercisedKind::Timeout, timer->range,
                fmt::format(
                    "the timer `{}`{} fires at most {}, which may be too few firings to reach a timeout: the rule "
                    "for `{}` depends on it, and never fires",
                    timer->name, whose(), counted(options.firingsOf(timer->name), "time"),
                    program_.rule(rules.front()).head.name));
        }
    }

    const TickMemo& memo_;
    const CheckedProgram& program_;
    Side side_;
    std::vector<Unexercised>& found_;
};

}  // namespace

std::vector<Unexercised> findUnexercised(const Pairing& pairing, Subjects& subjects, const VerifyOptions& options) {
    Subject& original = subjects[Side::Original];
    Subject& other = subjects[Side::Other];
    std::vector<Unexercised> found;
    GapFinder inOriginal(original.mainMemo(), Side::Original, found);
    inOriginal.findInputs();
    inOriginal.findOutputs();
    inOriginal.findRules(options);
    std::optional<GapFinder> inOther;
    if (pairing.other) {
        inOther.emplace(other.mainMemo(), Side::Other, found);
        inOther->findOutputsOf(original.mainMemo());
        if (pairing.otherIsHandWritten) inOther->findRules(options);
    }
    for (const PairedProperty& property : pairing.properties) {
        const SafetyProperty& written = property.original ? *property.original : *property.other;
        // It has matched, which shows what it was written to show.
        if (written.kind == PropertyKind::Sometimes) continue;
        if (options.faults.crashes == 0 && (!options.prefix || faultsIn(*options.prefix).crashes == 0))
            (property.original ? inOriginal : *inOther).findMissingCrash(written);
        const Names known =
            property.original ? inOriginal.findUnread(written, original.seenRelations(written), {}) : Names();
        if (property.other) inOther->findUnread(*property.other, other.seenRelations(*property.other), known);
    }
    language::sortStably(found, {}, &Unexercised::kind);
    if (subjects.logs()) std::ranges::copy(subjects.logs()->uncompared(), std::back_inserter(found));
    return found;
}

VerifyProgress progressOf(const Coverage& covered, const CheckedProgram& program) {
    VerifyProgress progress;
    for (const ComponentId component : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(component)) {
            if (!canBeSeenToFire(program, program.rule(ref))) continue;
            ++progress.rules.all;
            progress.rules.done += covered.fired.count(ref);
        }
    }
    for (const Relation& relation : program.relations) {
        if (!relation.output) continue;
        ++progress.outputs.all;
        progress.outputs.done += covered.outputs.count(relation.name);
    }
    return progress;
}

}  // namespace perdix::verification
