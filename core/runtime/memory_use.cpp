#include "core/language/memory_use.h"

#include <malloc.h>
#include <unistd.h>

#include <fstream>

namespace perdix::language {
namespace {

std::size_t residentMebibytes() {
    std::size_t reservedPages = 0;
    std::size_t residentPages = 0;
    std::ifstream("/proc/self/statm") >> reservedPages >> residentPages;
    return (residentPages * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE))) >> 20U;
}

}  // namespace

bool holdsMoreMemoryThan(std::size_t mebibytes) {
    if (residentMebibytes() <= mebibytes) return false;
    // What an earlier runaway has freed must not count against the next job.
    ::malloc_trim(0);
    return residentMebibytes() > mebibytes;
}

}  // namespace perdix::language
