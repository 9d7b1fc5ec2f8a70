// The sources that generated code is built with. They are within Perdix, so that they always fit its generator.
#pragma once

#include <span>
#include <string_view>

namespace perdix::generate {

struct SourceText {
    /// Within Perdix's source tree.
    std::string_view path;
    std::string_view text;
};

/// `embed_sources.cmake` writes its definition.
std::span<const SourceText> runtimeSources();

}  // namespace perdix::generate
