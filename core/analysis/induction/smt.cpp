#include "core/analysis/induction/smt.h"

#include <fmt/format.h>
#include <z3.h>

#include <array>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <unordered_map>

namespace perdix::analysis::smt {
namespace {

/// The bound on work is in Z3's own units, so that an answer does not depend on the machine's speed. Nearly all
/// proofs come from matching terms, so Z3 gets only two rounds of guessing instances from a model.
constexpr std::array<std::pair<const char*, unsigned>, 2> solverLimits{
    {{"rlimit", 60'000}, {"mbqi.max_iterations", 2}}};
/// How long a chain of instances is followed at once.
constexpr double deepestInstance = 20;
constexpr std::size_t mostRememberedBytes = 64U << 20U;

template <class Part>
std::string call(std::string_view name, const std::vector<Part>& parts) {
    if (parts.empty()) return std::string(name);
    std::string text = fmt::format("({}", name);
    for (const Part& part : parts) (text += ' ') += part.text;
    return text + ')';
}

Formula junction(std::vector<Formula> parts, bool isConjunction) {
    std::erase_if(parts, [neutral = truth(isConjunction)](const Formula& part) { return part.text == neutral.text; });
    if (parts.size() > 1) return {call(isConjunction ? "and" : "or", parts)};
    return parts.empty() ? truth(isConjunction) : parts.front();
}

Formula quantified(std::string_view quantifier, const Numbers& variables, const Formula& body) {
    if (variables.empty()) return body;
    std::string bound;
    for (const Number& variable : variables) bound += fmt::format("({} Int)", variable.text);
    return {fmt::format("({} ({}) {})", quantifier, bound, body.text)};
}

void requireSameLength(const Numbers& left, const Numbers& right) {
    if (left.size() != right.size()) throw std::logic_error("a formula compares values of different types");
}

/// In a context of its own, since what a context has solved before sways its search.
bool solve(const std::string& script) {
    const std::unique_ptr<_Z3_config, decltype(&Z3_del_config)> config(Z3_mk_config(), Z3_del_config);
    const std::unique_ptr<_Z3_context, decltype(&Z3_del_context)> context(Z3_mk_context_rc(config.get()),
                                                                          Z3_del_context);
    Z3_set_error_handler(context.get(), nullptr);
    Z3_solver solver = Z3_mk_simple_solver(context.get());
    Z3_solver_inc_ref(context.get(), solver);
    Z3_params limits = Z3_mk_params(context.get());
    Z3_params_inc_ref(context.get(), limits);
    const auto named = [&](const char* name) { return Z3_mk_string_symbol(context.get(), name); };
    for (const auto& [name, limit] : solverLimits) Z3_params_set_uint(context.get(), limits, named(name), limit);
    Z3_params_set_double(context.get(), limits, named("qi.eager_threshold"), deepestInstance);
    Z3_params_set_bool(context.get(), limits, named("auto_config"), false);
    Z3_solver_set_params(context.get(), solver, limits);
    Z3_params_dec_ref(context.get(), limits);
    Z3_solver_from_string(context.get(), solver, script.c_str());
    const bool isWellFormed = Z3_get_error_code(context.get()) == Z3_OK;
    const bool isContradictory = isWellFormed && Z3_solver_check(context.get(), solver) == Z3_L_FALSE;
    Z3_solver_dec_ref(context.get(), solver);
    if (!isWellFormed) throw std::logic_error("the solver cannot read a formula");
    return isContradictory;
}

/// Most steps leave most rules alone, so the same questions come again and again.
class Answers {
public:
    std::optional<bool> find(const std::string& script) {
        const std::scoped_lock lock(mutex_);
        const auto known = answers_.find(script);
        return known == answers_.end() ? std::nullopt : std::optional(known->second);
    }

    void add(const std::string& script, bool answer) {
        const std::scoped_lock lock(mutex_);
        if (bytes_ > mostRememberedBytes) {
            answers_.clear();
            bytes_ = 0;
        }
        bytes_ += script.size();
        answers_.emplace(script, answer);
    }

private:
    std::mutex mutex_;
    std::unordered_map<std::string, bool> answers_;
    std::size_t bytes_ = 0;
};

}  // namespace

Number constant(std::int64_t value) {
    const std::string digits = std::to_string(value);
    return {value < 0 ? fmt::format("(- {})", digits.substr(1)) : digits};
}

Number operator+(const Number& left, const Number& right) {
    return {call("+", Numbers{left, right})};
}

Number operator-(const Number& left, const Number& right) {
    return {call("-", Numbers{left, right})};
}

Number choice(const Formula& condition, const Number& then, const Number& otherwise) {
    return {fmt::format("(ite {} {} {})", condition.text, then.text, otherwise.text)};
}

Formula truth(bool value) {
    return {value ? "true" : "false"};
}

Formula allOf(const std::vector<Formula>& parts) {
    return junction(parts, true);
}

Formula anyOf(const std::vector<Formula>& parts) {
    return junction(parts, false);
}

Formula operator!(const Formula& formula) {
    return {fmt::format("(not {})", formula.text)};
}

Formula implies(const Formula& premise, const Formula& conclusion) {
    return {call("=>", std::vector{premise, conclusion})};
}

Formula iff(const Formula& left, const Formula& right) {
    return {call("=", std::vector{left, right})};
}

Formula forAll(const Numbers& variables, const Formula& body) {
    return quantified("forall", variables, body);
}

Formula forAll(const Numbers& variables, const Formula& body, const Formula& trigger) {
    return variables.empty() ? body : forAll(variables, {fmt::format("(! {} :pattern ({}))", body.text, trigger.text)});
}

Formula exists(const Numbers& variables, const Formula& body) {
    return quantified("exists", variables, body);
}

Formula distinct(const Numbers& numbers) {
    return numbers.size() < 2 ? truth(true) : Formula{call("distinct", numbers)};
}

Formula equal(const Numbers& left, const Numbers& right) {
    requireSameLength(left, right);
    std::vector<Formula> parts;
    for (std::size_t at = 0; at < left.size(); ++at) {
        if (left[at].text != right[at].text) parts.push_back({call("=", Numbers{left[at], right[at]})});
    }
    return allOf(parts);
}

Formula less(const Numbers& left, const Numbers& right) {
    requireSameLength(left, right);
    Formula rest = truth(false);
    for (std::size_t at = left.size(); at-- > 0;) {
        const Formula here{call("<", Numbers{left[at], right[at]})};
        rest = at + 1 == left.size() ? here : anyOf({here, allOf({equal({left[at]}, {right[at]}), rest})});
    }
    return rest;
}

Formula Predicate::operator()(const Numbers& arguments) const {
    return {call(fmt::format("s{}", index), arguments)};
}

Number Function::operator()(const Numbers& arguments) const {
    return {call(fmt::format("s{}", index), arguments)};
}

void Problem::declare(std::size_t arity, const char* result) {
    script_ += fmt::format("(declare-fun s{} (", symbols_);
    for (std::size_t at = 0; at < arity; ++at) script_ += " Int";
    script_ += fmt::format(") {})\n", result);
}

Predicate Problem::addPredicate(std::size_t arity) {
    declare(arity, "Bool");
    return {symbols_++};
}

Function Problem::addFunction(std::size_t arity) {
    declare(arity, "Int");
    return {symbols_++};
}

Numbers Problem::addVariables(std::size_t count) {
    Numbers variables;
    while (variables.size() < count) variables.push_back({fmt::format("x{}", variables_++)});
    return variables;
}

void Problem::add(const Formula& assertion) {
    script_ += fmt::format("(assert {})\n", assertion.text);
}

void Problem::associate(Predicate first, Predicate second, std::size_t arity) {
    const Numbers values = addVariables(arity);
    add(forAll(values, {call("noticed", std::vector{second(values)})}, first(values)));
}

bool Problem::isContradictory() const {
    static Answers answers;
    if (const std::optional<bool> known = answers.find(script_)) return *known;
    const bool answer = solve(script_);
    answers.add(script_, answer);
    return answer;
}

}  // namespace perdix::analysis::smt
