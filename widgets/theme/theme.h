#pragma once

#include <QColor>
#include <QFont>
#include <cstdint>

namespace perdix::widgets {

enum class Theme : std::uint8_t { Light, Dark };

/// Hues are Okabe and Ito's, which survive colour blindness, shaded for contrast. None is ever the only cue.
struct Colors {
    QColor window;
    QColor base;
    /// Cards and component frames.
    QColor surface;
    QColor border;
    QColor text;
    QColor quiet;
    /// Selection, messages, and what can be clicked.
    QColor accent;
    QColor accentFill;
    /// What holds, and next-tick rules.
    QColor good;
    QColor goodFill;
    /// Errors, refusals and negation.
    QColor bad;
    QColor badFill;
    /// Warnings, and what a rewrite would touch.
    QColor notice;
    QColor noticeFill;
    /// Directives, aggregates, and the rules that an explanation cites.
    QColor keyword;
    QColor keywordFill;
};

struct Tint {
    QColor line;
    QColor fill;
};

/// Restyles the whole application. Widgets that keep colours hear of it as a `QEvent::PaletteChange`.
void applyTheme(Theme theme);
Theme currentTheme();
inline constexpr double presentationMagnification = 1.35;
/// Enlarges all text, and the lengths of the style sheet. Widgets hear of it as a `QEvent::FontChange`.
void applyMagnification(double factor);
/// A length in pixels, as large as it should be drawn now.
double magnified(double length);
const Colors& colors();
/// A hue for the nth node of a picture, far from those of its neighbours. Show the node's name with it.
Tint nodeTint(std::size_t index);
/// So far, from 0 to 1, on the way from one colour to another.
QColor blend(const QColor& from, const QColor& to, double part);
QFont codeFont();

}  // namespace perdix::widgets
