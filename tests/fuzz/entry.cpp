// libFuzzer's way in. PERDIX_FUZZ_TARGET names the target.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "tests/fuzz/targets.h"

namespace {

const perdix::test::FuzzTarget& chosenTarget() {
    using perdix::test::fuzzTargets;
    const char* name = std::getenv("PERDIX_FUZZ_TARGET");
    const auto* target = std::ranges::find(fuzzTargets, name ? name : "", &perdix::test::FuzzTarget::name);
    if (target == fuzzTargets.end()) throw std::invalid_argument("PERDIX_FUZZ_TARGET names no target");
    return *target;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const perdix::test::FuzzTarget& target = chosenTarget();
    target.run({reinterpret_cast<const char*>(data), size});
    return 0;
}
