#pragma once

#include <QObject>

#include "widgets/common/parts.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {

inline QIcon verdictIcon(bool holds) {
    return holds ? iconOf(Icon::Holds, &Colors::good) : iconOf(Icon::Fails, &Colors::bad);
}

/// A tick or a cross.
inline QWidget* makeVerdictMark(bool holds) {
    auto* mark = new IconLabel(verdictIcon(holds));
    mark->setAccessibleName(holds ? QObject::tr("Holds") : QObject::tr("Does not hold"));
    return mark;
}

}  // namespace perdix::widgets
