// The tables that Rust fills. Few can be evaluated, so most are left for the user to fill in.
#pragma once

#include "core/exchange/draft.h"
#include "core/exchange/hydroflow/wiring.h"
#include "core/language/limits.h"

namespace perdix::exchange::hydroflow {

class Tables {
public:
    /// Both must outlive it.
    Tables(const std::vector<Block>& blocks, const Wiring& wiring, const Limits& limits);

    bool has(const Port& port) const { return byPort_.contains(&port); }
    /// Rewrites may copy what is static, so every table is that can be.
    void writeStatic(Draft& draft) const;
    /// The others, where their declarations were.
    void writeInPlace(const Port& port, Draft& draft) const;
    /// Makes the rule read the node's own rows of each table that differs from node to node.
    void readOwnRows(Rule& rule) const;

private:
    enum class Placement : std::uint8_t {
        Shared,
        /// Static, with a first column for the node.
        ByNode,
        /// Rules derive it too, or its name means something else elsewhere.
        Local,
    };

    struct Table {
        const Block* block = nullptr;
        const Port* port = nullptr;
        Declaration declaration;
        std::vector<Rule> rules;
        /// Empty if the rules are exact.
        std::string warning;
        Placement placement = Placement::Shared;
    };

    void add(const Block& block, const Port& port, const Wiring& wiring, const Limits& limits);
    static Placement placementOf(const std::vector<Table*>& namesakes, const std::vector<Block>& blocks);
    static void addNodeColumn(Table& table);
    static void write(const Table& table, bool declares, Draft& draft);

    std::vector<Table> tables_;
    std::map<const Port*, std::size_t> byPort_;
    Names byNode_;
};

/// Whether Rust gives it a fact with no columns now and then.
bool isTimer(const Port& port, const Block& block);

}  // namespace perdix::exchange::hydroflow
