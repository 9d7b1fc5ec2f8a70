// Formulas of first-order logic over the integers, and the solver Z3, which may show that they cannot all hold.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace perdix::analysis::smt {

/// Both hold their text in SMT-LIB. Equal texts are equal questions, so answers can be kept.
struct Number {
    std::string text;
};

struct Formula {
    std::string text;
};

using Numbers = std::vector<Number>;

Number constant(std::int64_t value);
Number operator+(const Number& left, const Number& right);
Number operator-(const Number& left, const Number& right);
Number choice(const Formula& condition, const Number& then, const Number& otherwise);

Formula truth(bool value);
Formula allOf(const std::vector<Formula>& parts);
Formula anyOf(const std::vector<Formula>& parts);
Formula operator!(const Formula& formula);
Formula implies(const Formula& premise, const Formula& conclusion);
Formula iff(const Formula& left, const Formula& right);
Formula forAll(const Numbers& variables, const Formula& body);
/// The solver tries it only for values for which it has met the trigger.
Formula forAll(const Numbers& variables, const Formula& body, const Formula& trigger);
Formula exists(const Numbers& variables, const Formula& body);
Formula distinct(const Numbers& numbers);
/// These compare lists of one length, as a dictionary orders words.
Formula equal(const Numbers& left, const Numbers& right);
Formula less(const Numbers& left, const Numbers& right);

/// Of these two, the solver knows only what a problem asserts.
struct Predicate {
    std::size_t index = 0;

    Formula operator()(const Numbers& arguments) const;
};

struct Function {
    std::size_t index = 0;

    Number operator()(const Numbers& arguments) const;
};

class Problem {
public:
    Predicate addPredicate(std::size_t arity);
    Function addFunction(std::size_t arity);
    /// For a quantifier to bind.
    Numbers addVariables(std::size_t count);
    void add(const Formula& assertion);
    /// Says nothing, but whenever the solver thinks about the first for some values, it does about the second too.
    void associate(Predicate first, Predicate second, std::size_t arity);

    /// False too if the solver gives up. It does so after a fixed amount of work, so the answer is the same on every
    /// machine. Safe to call from several threads.
    bool isContradictory() const;

private:
    void declare(std::size_t arity, const char* result);

    std::string script_ = "(declare-fun noticed (Bool) Bool)\n";
    std::size_t symbols_ = 0;
    std::size_t variables_ = 0;
};

}  // namespace perdix::analysis::smt
