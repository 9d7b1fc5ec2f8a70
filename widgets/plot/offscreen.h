#pragma once

#include <QtGlobal>

namespace perdix::widgets {

/// For a program that only draws into files. Call it before making the QApplication.
inline void drawOffscreen() {
    // No display is needed, and none of the desktop's settings should change the figure.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qunsetenv("QT_QPA_PLATFORMTHEME");
    qunsetenv("QT_SCALE_FACTOR");
    // Qt warns of a missing runtime folder or UTF-8 locale, neither of which a figure needs.
    qputenv("QT_LOGGING_RULES", "default.warning=false");
}

}  // namespace perdix::widgets
