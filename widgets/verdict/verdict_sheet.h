#pragma once

#include "widgets/verdict/verdict_text.h"

class QWidget;

namespace perdix::widgets {

/// A page with the verdict's heading, in the sign and the colour of its standing, and its lists below.
QWidget* makeVerdictSheet(const VerdictText& text);

}  // namespace perdix::widgets
