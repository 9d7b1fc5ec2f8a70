#pragma once

#include <QIcon>
#include <cstdint>

#include "widgets/theme/theme.h"

namespace perdix::widgets {

enum class Icon : std::uint8_t {
    Open,
    Samples,
    Save,
    Undo,
    Redo,
    Run,
    Stop,
    Export,
    Contrast,
    Maximise,
    Restore,
    Close,
    Question,
    ZoomIn,
    ZoomOut,
    Fit,
    Fold,
    Machinery,
    Remove,
    Holds,
    Fails,
    Warning,
    Info,
    Program,
    Pending,
    Up,
    Expanded,
    Collapsed,
    Simulate,
    Verify,
    First,
    Last,
    Back,
    Hold,
    Message,
    Kept,
    Absent,
    Dot,
    Search,
    Present,
    Optimize,
    Serve,
};

/// Sharp at any scale, and always in the current theme's colour.
QIcon iconOf(Icon icon, QColor Colors::* color = &Colors::text);

}  // namespace perdix::widgets
