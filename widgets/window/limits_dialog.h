#pragma once

#include <functional>

class QWidget;

namespace perdix::widgets {

/// Lets the user change the limits on files and runs. Calls back once they have been set.
void askForLimits(QWidget* parent, std::function<void()> changed);

}  // namespace perdix::widgets
