// Writes a rule's instructions as C++. A test leaves the innermost loop's round, and a scan opens a loop:
//
//   ask@p(me, id) :~ command(id), participant(p), self(me)       const Address me = node.self();
//                                                                for (const auto row : …participant….all()) {
//                                                                    const Address p = row.get<0>();
//                                                                    …
#pragma once

#include <functional>
#include <map>

#include "core/generate/symbols.h"

namespace perdix::generate {

/// Where a scan finds its rows.
struct RowSource {
    enum class Kind : std::uint8_t {
        /// A TableReader.
        Table,
        /// One tuple, which is the message that is being handled.
        Single,
        /// A `Few`, which leaves out the columns of its entry's key.
        Few,
    };

    Kind kind = Kind::Table;
    std::string expression;
    /// For `Few`: the columns that it has, in their order.
    engine::Columns columns{};
};

/// An expression of C++.
struct Operand {
    std::string text;
    Holding holding = Holding::Interned;
    /// The declarations that it needs.
    std::vector<LineId> lines{};
};

/// What differs between the engine's searches and the handlers.
struct Dialect {
    std::function<RowSource(const engine::Scan&)> sourceOf;
    /// For one that is not an integer.
    std::function<Operand(engine::Slot, const Value&)> constantOf;
    /// The statement that reports the Calculation with this name.
    std::function<std::string(const std::string&)> faultOf;
};

/// Writes the body of one function.
class BodyWriter {
public:
    /// All but the dialect must outlive it.
    BodyWriter(const engine::RulePlan& rule, const ComponentSymbols& symbols, Dialect dialect, CodeWriter& out);

    /// `atMatch` writes what is to happen for each match.
    void write(const engine::Instructions& instructions, const std::function<void()>& atMatch);
    /// The same within a lambda that is called at once, so that the function goes on when there is no match.
    void writeApart(const engine::Instructions& instructions, const std::function<void()>& atMatch);

    /// Gives the slot a value, or leaves the match if it has another already.
    void bind(engine::Slot slot, Operand value);
    /// A name for a local variable.
    std::string fresh(std::string_view wanted) { return locals_.take(wanted); }
    std::string valueOf(engine::Slot slot);
    std::vector<std::string> valuesOf(const engine::Slots& slots);
    std::vector<std::string> viewsOf(const engine::Slots& slots);
    TypeKind kindOf(engine::Slot slot) const { return rule_.slots[slot].kind; }
    /// The number of the row that a scan has found to be the head.
    std::string headRow() { return use(headRow_); }

private:
    void writeEach(const engine::Instructions& instructions);
    void write(const engine::Scan& scan);
    void write(const engine::Calculate& step);
    void write(const engine::Apply& step);
    void write(const engine::Compare& step);
    void write(const engine::Copy& step);
    void write(const engine::Pack& step);
    void write(const engine::Unpack& step);
    void write(const engine::Call& call);
    void write(const engine::Absent& step);

    void writeLookup(const engine::Scan& scan, const RowSource& source);
    void writeLoop(const engine::Scan& scan, const RowSource& source);
    void writeGenerator(const engine::Call& call);
    void writeDecryption(const engine::Call& call);
    /// Returns the name of a `bool` that says whether the tests and loops that `open` writes have a match.
    std::string writeSearch(const std::function<void()>& open);
    /// Writes with its own loops and bindings, which end with it.
    void nested(std::string exit, const std::function<void()>& inner);
    /// Opens a loop, and returns its variable.
    Operand openLoop(std::string_view name, const std::string& range);
    /// The same as `bind`, for an expression that should be evaluated only once.
    void bindResult(engine::Slot slot, std::string_view name, const std::string& expression);
    void leaveIf(const std::string& condition);

    bool isBound(engine::Slot slot) const { return values_.contains(slot) || rule_.slots[slot].constant; }
    Operand operandOf(engine::Slot slot) const;
    std::string use(const Operand& operand);
    std::string typeOf(const std::optional<engine::Output>& output) const;
    std::string equality(const Operand& left, const Operand& right, TypeKind kind, bool isEqual);

    const engine::RulePlan& rule_;
    const ComponentSymbols& symbols_;
    Dialect dialect_;
    CodeWriter& out_;
    Identifiers locals_;
    /// The names of the user's variables, which are taken before any other.
    std::map<engine::Slot, std::string> names_;
    std::map<engine::Slot, Operand> values_;
    Operand headRow_;
    /// The statement that gives up the present match outside any loop, and the loops that are open.
    std::string exit_ = "return;";
    std::size_t loops_ = 0;
    bool isWithinNegation_ = false;
};

}  // namespace perdix::generate
