#include "core/verify/lockstep/solver.h"

#include <cadical.hpp>

namespace perdix::verification::lockstep {

class Solver::Backend : public CaDiCaL::Terminator {
public:
    explicit Backend(Deadline deadline) : deadline_(deadline) {
        sat.set("quiet", 1);
        // It tries inputs as false first, so its first answer has few faults.
        sat.set("phase", 0);
        sat.connect_terminator(this);
    }

    bool terminate() override { return std::chrono::steady_clock::now() >= deadline_; }

    void addClause(const std::vector<Signal>& signals) {
        for (const Signal signal : signals) sat.add(signal.number);
        sat.add(0);
    }

    CaDiCaL::Solver sat;

private:
    Deadline deadline_;
};

Solver::Solver(const Circuit& circuit, Deadline deadline)
    : circuit_(circuit), backend_(std::make_unique<Backend>(deadline)) {
    backend_->addClause({always});
}

Solver::~Solver() = default;

void Solver::encode(Signal signal) {
    encoded_.resize(circuit_.size());
    for (std::vector<std::size_t> waiting{signal.gate()}; !waiting.empty();) {
        const std::size_t gate = waiting.back();
        waiting.pop_back();
        if (encoded_[gate]) continue;
        encoded_[gate] = true;
        const Signal output{static_cast<int>(gate)};
        std::vector<Signal> converse{output};
        for (const Signal operand : circuit_.operandsOf(gate)) {
            backend_->addClause({!output, operand});
            converse.push_back(!operand);
            waiting.push_back(operand.gate());
        }
        if (converse.size() > 1) backend_->addClause(converse);
    }
}

Answer Solver::solve(const std::vector<Signal>& wanted, std::optional<int> mostConflicts) {
    constexpr int satisfiable = 10;
    constexpr int unsatisfiable = 20;
    for (const Signal signal : wanted) encode(signal);
    for (const Signal signal : wanted) backend_->sat.assume(signal.number);
    if (mostConflicts) backend_->sat.limit("conflicts", *mostConflicts);
    const int status = backend_->sat.solve();
    return status == satisfiable ? Answer::Possible : status == unsatisfiable ? Answer::Impossible : Answer::Unknown;
}

bool Solver::holds(Signal input) const {
    return input.gate() < encoded_.size() && encoded_[input.gate()] && backend_->sat.val(input.number) > 0;
}

}  // namespace perdix::verification::lockstep
