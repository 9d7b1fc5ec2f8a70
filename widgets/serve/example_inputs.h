#pragma once

#include <QStringList>

#include "core/language/checked_program.h"

namespace perdix::widgets {

/// A line for each `.input`, as the console takes it. It follows the program's `.workload` and `.send` lines if it can.
QStringList exampleInputs(const CheckedProgram& program);

}  // namespace perdix::widgets
