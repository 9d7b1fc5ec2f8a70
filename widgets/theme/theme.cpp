#include "widgets/theme/theme.h"

#include <QApplication>
#include <QFile>
#include <QPalette>
#include <QRegularExpression>
#include <QToolTip>
#include <QWidget>
#include <array>
#include <utility>

namespace perdix::widgets {
namespace {

constexpr Colors light{.window = QColor(0xF3, 0xF4, 0xF6),
                       .base = QColor(0xFF, 0xFF, 0xFF),
                       .surface = QColor(0xF7, 0xF8, 0xFA),
                       .border = QColor(0xD3, 0xD8, 0xDF),
                       .text = QColor(0x1D, 0x23, 0x2B),
                       .quiet = QColor(0x5F, 0x69, 0x76),
                       .accent = QColor(0x00, 0x67, 0xB1),
                       .accentFill = QColor(0xDD, 0xEC, 0xFA),
                       .good = QColor(0x00, 0x74, 0x56),
                       .goodFill = QColor(0xDF, 0xF4, 0xEC),
                       .bad = QColor(0xBA, 0x43, 0x00),
                       .badFill = QColor(0xFC, 0xE3, 0xD6),
                       .notice = QColor(0x8F, 0x5F, 0x00),
                       .noticeFill = QColor(0xFF, 0xEF, 0xC2),
                       .keyword = QColor(0x97, 0x3B, 0x7C),
                       .keywordFill = QColor(0xF8, 0xE4, 0xF2)};

constexpr Colors dark{.window = QColor(0x24, 0x28, 0x2E),
                      .base = QColor(0x19, 0x1C, 0x21),
                      .surface = QColor(0x22, 0x26, 0x2C),
                      .border = QColor(0x3D, 0x44, 0x4E),
                      .text = QColor(0xE4, 0xE8, 0xED),
                      .quiet = QColor(0x9A, 0xA4, 0xB1),
                      .accent = QColor(0x62, 0xB6, 0xEF),
                      .accentFill = QColor(0x1C, 0x39, 0x52),
                      .good = QColor(0x4F, 0xCF, 0xA5),
                      .goodFill = QColor(0x19, 0x3A, 0x32),
                      .bad = QColor(0xFF, 0x92, 0x5E),
                      .badFill = QColor(0x4D, 0x2A, 0x1B),
                      .notice = QColor(0xF0, 0xC0, 0x4E),
                      .noticeFill = QColor(0x46, 0x3A, 0x17),
                      .keyword = QColor(0xE3, 0x9D, 0xCB),
                      .keywordFill = QColor(0x44, 0x29, 0x3E)};

Theme current = Theme::Light;
double magnification = 1;

QPalette paletteOf(const Colors& colors) {
    QPalette palette(colors.window, colors.window);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, colors.text);
        palette.setColor(QPalette::Disabled, role, colors.quiet);
    }
    palette.setColor(QPalette::Base, colors.base);
    palette.setColor(QPalette::AlternateBase, colors.surface);
    palette.setColor(QPalette::ToolTipBase, colors.base);
    palette.setColor(QPalette::PlaceholderText, colors.quiet);
    palette.setColor(QPalette::Mid, colors.border);
    palette.setColor(QPalette::Link, colors.accent);
    palette.setColor(QPalette::Highlight, colors.accent);
    palette.setColor(QPalette::HighlightedText, colors.base);
    return palette;
}

/// Hairlines stay as they are.
QString withLengthsMagnified(const QString& sheet) {
    static const QRegularExpression length(R"(\b([2-9]|\d\d+)(?=p[xt]\b))");
    QString result;
    qsizetype copied = 0;
    for (const QRegularExpressionMatch& match : length.globalMatch(sheet)) {
        result += sheet.mid(copied, match.capturedStart() - copied) +
                  QString::number(qRound(magnified(match.captured().toInt())));
        copied = match.capturedEnd();
    }
    return result + sheet.mid(copied);
}

QString styleSheetOf(const Colors& colors) {
    QFile file(":/style.qss");
    QString sheet = file.open(QFile::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
    for (const auto& [name, color] : {std::pair{"$window", colors.window},
                                      {"$base", colors.base},
                                      {"$surface", colors.surface},
                                      {"$border", colors.border},
                                      {"$text", colors.text},
                                      {"$quiet", colors.quiet},
                                      {"$accentFill", colors.accentFill},
                                      {"$accent", colors.accent},
                                      {"$good", colors.good},
                                      {"$badFill", colors.badFill},
                                      {"$bad", colors.bad},
                                      {"$noticeFill", colors.noticeFill},
                                      {"$notice", colors.notice}}) {
        sheet.replace(name, color.name());
    }
    return withLengthsMagnified(sheet);
}

}  // namespace

void applyTheme(Theme theme) {
    current = theme;
    // A style sheet pins the palette that each widget had when it was set.
    qApp->setStyleSheet({});
    QApplication::setStyle("Fusion");
    QApplication::setPalette(paletteOf(colors()));
    QToolTip::setPalette(QApplication::palette());
    qApp->setStyleSheet(styleSheetOf(colors()));
}

void applyMagnification(double factor) {
    QFont font = QApplication::font();
    const double oldSize = font.pointSizeF();
    font.setPointSizeF(oldSize * factor / std::exchange(magnification, factor));
    // A style sheet pins fonts too.
    qApp->setStyleSheet({});
    QApplication::setFont(font);
    // Qt tells the widgets in no order, so some would take the font from a parent that still has the old one.
    for (QWidget* window : QApplication::topLevelWidgets()) window->setFont(font);
    QToolTip::setFont(font);
    qApp->setStyleSheet(styleSheetOf(colors()));
    // The same can happen below a widget that has a font family of its own. These come parents first.
    for (const QWidget* window : QApplication::topLevelWidgets()) {
        for (QWidget* part : window->findChildren<QWidget*>()) {
            if (part->font().pointSizeF() == oldSize)
                part->setFont(part->testAttribute(Qt::WA_SetFont) ? part->font() : QFont());
        }
    }
}

double magnified(double length) {
    return magnification * length;
}

Theme currentTheme() {
    return current;
}

const Colors& colors() {
    return current == Theme::Dark ? dark : light;
}

Tint nodeTint(std::size_t index) {
    // Red and green come last, since they also mean wrong and right. Each further round is turned a little.
    constexpr std::array hues{205, 42, 275, 172, 320, 75, 235, 12, 130};
    constexpr int turn = 14;
    const int hue = (hues[index % hues.size()] + turn * static_cast<int>(index / hues.size())) % 360;
    if (current == Theme::Dark) return {QColor::fromHsl(hue, 150, 180), QColor::fromHsl(hue, 80, 46)};
    return {QColor::fromHsl(hue, 190, 74), QColor::fromHsl(hue, 190, 235)};
}

QColor blend(const QColor& from, const QColor& to, double part) {
    const auto mix = [&](int one, int other) { return qRound(one + (other - one) * part); };
    return {mix(from.red(), to.red()), mix(from.green(), to.green()), mix(from.blue(), to.blue())};
}

QFont codeFont() {
    QFont font = QApplication::font();
    font.setFamily("monospace");
    font.setStyleHint(QFont::Monospace);
    return font;
}

}  // namespace perdix::widgets
