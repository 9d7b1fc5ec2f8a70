#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "core/language/check/checks.h"
#include "core/language/evaluation.h"
#include "core/language/instance_index.h"
#include "core/language/printer.h"

namespace perdix::language {
namespace {

/// Where a term stands in a `.send` or a `.workload`.
enum class Part : std::uint8_t { Message, Instance, Output };

/// The least value, the greatest, and then others.
std::int64_t valueInTrial(const Placeholder& placeholder, int trial, std::minstd_rand& random) {
    constexpr std::int64_t idsOfLongRun = 1'000'000'000;
    const bool isKey = placeholder.kind == PlaceholderKind::Key;
    const std::int64_t least = isKey ? 0 : 1;
    const std::int64_t count = isKey ? placeholder.keyCount : idsOfLongRun;
    if (trial < 2) return least + (trial * (count - 1));
    return least + (static_cast<std::int64_t>(random()) % count);
}

class ClientInputCheck {
public:
    ClientInputCheck(const CheckedProgram& program, ClientInput& input, bool isWorkload, Diagnostics& diagnostics)
        : program_(program), input_(input), isWorkload_(isWorkload), diagnostics_(diagnostics) {}

    void run(int clients) {
        clients_ = clients;
        const std::size_t earlierErrors = diagnostics_.size();
        checkReceiver();
        countVariables();
        for (Term& argument : input_.message.arguments) checkTerm(argument, Part::Message);
        if (input_.computedInstance) checkTerm(*input_.computedInstance, Part::Instance);
        for (Atom* output : outputsOf(input_)) checkOutput(*output);
        if (isWorkload_ && input_.computedInstance && isIndexANumber_ && diagnostics_.size() == earlierErrors)
            checkIndexRange();
        warnOfIdleRefusals();
    }

private:
    /// It tries values, since bounds on each operation would refuse a sound index such as `$id - $id / 3 * 3`. The load
    /// generator stops at an index that these trials miss.
    void checkIndexRange() {
        constexpr int trials = 256;
        const int instances = program_.component(*program_.syntax.findComponent(input_.component)).instances;
        std::minstd_rand random(trials);
        for (int trial = 0; trial < trials; ++trial) {
            std::map<const Placeholder*, std::int64_t> drawn;
            const std::string objection = objectionToIndex(input_, instances, [&](const Term& term) {
                const Placeholder* draw = drawOf(*term.as<Placeholder>());
                return drawn.try_emplace(draw, valueInTrial(*draw, trial, random)).first->second;
            });
            if (!objection.empty()) return addError(diagnostics_, input_.computedInstance->range, objection);
        }
    }

    /// The same object for all placeholders that have one value in a command.
    const Placeholder* drawOf(const Placeholder& placeholder) const {
        static const Placeholder id{PlaceholderKind::Id};
        if (placeholder == id) return &id;
        const auto same = std::ranges::find(sent_, placeholder);
        return same == sent_.end() ? &placeholder : &*same;
    }

    void warnOfIdleRefusals() {
        for (const Atom& refusal : input_.refusals) {
            if (toString(refusal) != toString(*input_.output)) continue;
            diagnostics_.push_back({Severity::Warning, refusal.range,
                                    "this is the same as the output after `until`, so it never refuses a command"});
        }
    }

    void checkReceiver() {
        const Atom& message = input_.message;
        const std::optional<ComponentId> id = program_.syntax.findComponent(input_.component);
        if (!id) return addError(diagnostics_, message.range, noSuchComponent(program_.syntax, input_.component));
        checkAddress(program_.syntax, {input_.component, input_.instance.value_or(0)}, message.range, diagnostics_);
        if (std::holds_alternative<std::monostate>(message.meaning)) return;
        const bool sent = message.relation() && program_.relations[*message.relation()].scope == Scope::Sent;
        if (!sent || !mentions(program_.component(*id), message.name)) {
            addError(diagnostics_, message.range,
                     fmt::format("`{}` does not receive `{}`; declare it there with `.input`", input_.component,
                                 message.name));
        }
    }

    static bool mentions(const Component& component, const std::string& name) {
        const auto declares = [&](const Declaration& one) {
            return one.name == name && one.kind != DeclarationKind::Output;
        };
        const auto reads = [&](const Rule& rule) {
            return std::ranges::count(atomsOf(rule.body), name, &Atom::name) > 0;
        };
        return std::ranges::any_of(component.declarations, declares) || std::ranges::any_of(component.rules, reads);
    }

    void countVariables() {
        const auto count = [this](const Term& term) {
            if (const auto* variable = term.as<Variable>()) ++uses_[variable->name];
        };
        forEachTerm(input_.message, count);
        if (input_.computedInstance) forEachTerm(*input_.computedInstance, count);
        for (const Atom* output : outputsOf(input_)) {
            forEachTerm(*output, count);
            awaited_.merge(variablesOf(*output));
        }
    }

    void checkOutput(Atom& output) {
        seenInOutput_.clear();
        for (Term& argument : output.arguments) checkTerm(argument, Part::Output);
        if (output.builtIn() || (output.relation() && !program_.relations[*output.relation()].output)) {
            addError(diagnostics_, output.range,
                     fmt::format("`{}` is not an `.output`, so no client gets it", output.name));
        }
    }

    /// Whether the operation may stand there, provided that its operands may.
    bool allows(const Term& term, Part part) const {
        if (evaluate(term)) return true;
        const Operator op = term.as<Operation>()->op;
        if (isWorkload_ && part == Part::Instance)
            return hasPlaceholder(term) && (op < Operator::MakeTuple || op == Operator::Min || op == Operator::Max);
        return op == Operator::MakeTuple || (!isWorkload_ && part != Part::Output && !variablesOf(term).empty());
    }

    static bool hasPlaceholder(const Term& term) {
        bool found = false;
        forEachTerm(term, [&](const Term& part) { found = found || part.as<Placeholder>(); });
        return found;
    }

    /// A variable that ties nothing together is only a named `_`.
    bool checkVariable(Term& term, Part part) {
        const std::string name = term.as<Variable>()->name;
        if (part != Part::Output) return !isWorkload_ && awaited_.contains(name);
        if (!isWorkload_ && uses_[name] > 1) return true;
        if (!seenInOutput_.insert(name).second) return false;
        term.node = Wildcard{};
        return true;
    }

    void checkTerm(Term& term, Part part) {
        if (auto* placeholder = std::get_if<Placeholder>(&term.node))
            return checkPlaceholder(*placeholder, term.range, part);
        if (const auto* value = term.as<Value>()) {
            warnOfLigatures(*value, term.range, diagnostics_);
            if (const Address* address = addressOf(term))
                checkAddress(program_.syntax, *address, term.range, diagnostics_, clients_);
        } else if (term.as<Operation>() && allows(term, part)) {
            for (Term& operand : std::get<Operation>(term.node).operands) checkTerm(operand, part);
            foldConstant(term);
        } else if (term.as<Variable>() ? !checkVariable(term, part) : part != Part::Output || !term.as<Wildcard>()) {
            reportUnfit(term, part);
        }
    }

    /// Those who read the line then meet no calculation on constants.
    static void foldConstant(Term& term) {
        if (const std::optional<Value> value = isArithmetic(term) ? evaluate(term) : std::nullopt)
            term = makeTerm(*value, term.range);
    }

    void reportUnfit(const Term& term, Part part) {
        if (isArithmetic(term) && !hasPlaceholder(term) && !hasWildcard(term) && variablesOf(term).empty())
            return addError(diagnostics_, term.range, fmt::format("`{}` cannot be calculated", toString(term)));
        if (isArithmetic(term) && hasPlaceholder(term) && isWorkload_) {
            return addError(diagnostics_, term.range,
                            "a workload can calculate only the index of an instance, and only with integers");
        }
        const bool lacksBinding = !isWorkload_ && part != Part::Output && term.as<Variable>();
        addError(
            diagnostics_, term.range,
            fmt::format("expected a value{}{}, but found `{}`{}", isWorkload_ ? " or a placeholder such as `$id`" : "",
                        part == Part::Output ? " or `_`" : "", toString(term),
                        lacksBinding ? ", which no output after `after` binds" : ""));
    }

    /// Outside the message, a placeholder stands for the value that the message got for it.
    void checkPlaceholder(Placeholder& placeholder, const SourceRange& range, Part part) {
        const auto report = [&](std::string_view problem) {
            addError(diagnostics_, range, fmt::format("`{}` {}", range.text(), problem));
        };
        if (!isWorkload_) return report("has a meaning only in `.workload`");
        const bool isBare = placeholder == Placeholder{placeholder.kind};
        // The inference of types reports the others.
        if (part == Part::Instance && placeholder.kind != PlaceholderKind::Id &&
            placeholder.kind != PlaceholderKind::Key)
            isIndexANumber_ = false;
        auto same = std::ranges::find(sent_, placeholder);
        if (same == sent_.end() && isBare) same = std::ranges::find(sent_, placeholder.kind, &Placeholder::kind);
        if (part != Part::Message && same != sent_.end()) {
            placeholder = *same;
        } else if (part == Part::Output) {
            if (placeholder.kind != PlaceholderKind::Client) report("is not in the command, so no reply can carry it");
        } else if (isBare && placeholder.kind == PlaceholderKind::Key) {
            report("needs the number of keys, as in `$key(1000)`");
        }
        if (part == Part::Message) sent_.push_back(placeholder);
    }

    const CheckedProgram& program_;
    ClientInput& input_;
    bool isWorkload_;
    Diagnostics& diagnostics_;
    int clients_ = 1;
    bool isIndexANumber_ = true;
    std::vector<Placeholder> sent_;
    std::map<std::string, int> uses_;
    /// The variables of the outputs.
    Names awaited_;
    Names seenInOutput_;
};

}  // namespace

void checkClientInputs(CheckedProgram& program, Diagnostics& diagnostics) {
    const std::vector<ClientInput*> workloads = workloadsOf(program.syntax);
    for (ClientInput* workload : workloads) ClientInputCheck(program, *workload, true, diagnostics).run(1);
    if (!workloads.empty() && std::ranges::count(workloads, 0, &ClientInput::weight) == std::ssize(workloads))
        addError(diagnostics, workloads.front()->range,
                 "every workload has the weight 0, so clients would send nothing");
    const int clients = scenarioClients(program.syntax);
    for (ClientInput& input : program.syntax.scenario)
        ClientInputCheck(program, input, false, diagnostics).run(clients);
}

}  // namespace perdix::language
