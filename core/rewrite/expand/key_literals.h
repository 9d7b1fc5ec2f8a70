#pragma once

#include "core/language/terms.h"

namespace perdix::rewrite {

/// One case of finding a key: where these literals hold, it is this term.
struct KeyCase {
    std::vector<Literal> literals;
    Term key;
};

/// The cases exclude each other, and one always holds. There are several only where a look-up may find nothing.
std::vector<KeyCase> spellKey(const KeyFunction& function, const std::vector<const Term*>& columns, Names& variables);

}  // namespace perdix::rewrite
