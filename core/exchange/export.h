#pragma once

#include <cstdint>
#include <string>

#include "core/exchange/promela/bounds.h"
#include "core/language/spelling.h"
#include "core/rewrite/variant.h"

namespace perdix::exchange {

/// The formats that are text, and need nothing but the program.
enum class TextExport : std::uint8_t { Compact, Explicit, Steps, Hydroflow, Dot, Latex, Promela };
/// Those that need the graph laid out and painted, which is not the core's job.
enum class PictureFormat : std::uint8_t { Svg, Pdf, Png };

inline constexpr auto textExportSpellings = std::to_array<language::Spelling<TextExport>>({
    {TextExport::Compact, "compact"},
    {TextExport::Explicit, "explicit"},
    {TextExport::Steps, "recipe"},
    {TextExport::Hydroflow, "hydroflow"},
    {TextExport::Dot, "dot"},
    {TextExport::Latex, "latex"},
    {TextExport::Promela, "promela"},
});

/// These are also the files' suffixes.
inline constexpr auto pictureSpellings = std::to_array<language::Spelling<PictureFormat>>({
    {PictureFormat::Svg, "svg"},
    {PictureFormat::Pdf, "pdf"},
    {PictureFormat::Png, "png"},
});

/// Warns of what the format cannot say. Only Promela has bounds, and only it can fail.
Outcome<std::string> exportAs(const Variant& variant, TextExport format, const promela::Bounds& bounds = {});

}  // namespace perdix::exchange
