#include "core/engine/interruption.h"

#include <utility>

namespace perdix::engine {
namespace {

thread_local const Interruption* newestInterruption = nullptr;

}  // namespace

Interruption::Interruption(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(newestInterruption, this)) {}

Interruption::~Interruption() {
    newestInterruption = outer_;
}

void Interruption::poll() {
    if (newestInterruption) newestInterruption->check_();
}

}  // namespace perdix::engine
