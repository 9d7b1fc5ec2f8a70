// Users' names and strings in C++, where they must stay text whatever C++ would make of them.
#pragma once

#include <string>
#include <string_view>

#include "core/language/terms.h"

namespace perdix::generate {

/// The identifiers of one scope of C++.
class Identifiers {
public:
    /// `all` collects those of every scope, so that macros with such names can be undefined.
    explicit Identifiers(Names& all) : all_(all) {}
    /// Its identifiers hide none of the outer scope, which must outlive it.
    static Identifiers within(const Identifiers& outer);
    /// Its identifiers may be the same as the other's.
    static Identifiers apartFrom(const Identifiers& other) { return Identifiers(other.all_); }

    /// As near to `wanted` as C++ allows, and unlike all that were taken before.
    std::string take(std::string_view wanted);

private:
    bool isTaken(const std::string& name) const { return taken_.contains(name) || (outer_ && outer_->isTaken(name)); }

    Names& all_;
    const Identifiers* outer_ = nullptr;
    Names taken_;
};

/// Only lower-case ASCII letters, digits and `_`, and not too many for a file's name.
std::string fileStemFor(std::string_view name);
/// A string literal with exactly these bytes.
std::string literalOf(std::string_view bytes);
/// For a `//` comment: it has no line break, nothing that reorders text on the screen, and no `\` at its end.
std::string commentFor(std::string_view text);

}  // namespace perdix::generate
