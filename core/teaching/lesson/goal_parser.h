// These throw Failure.
#pragma once

#include "core/teaching/lesson/goals.h"
#include "core/teaching/lesson/words.h"

namespace perdix::teaching {

/// Exact steps come out as the one step that the line names, or as none for `original`.
LessonGoal parseGoal(Words& words, const SourceRange& line);

/// Takes `drops 1`, `crashes 1` or `restarts 1`, if one of them comes next.
bool acceptFault(Words& words, FaultBounds& faults);

/// Takes the title of one of the window's panes, which may be two words.
std::string takePane(Words& words);

}  // namespace perdix::teaching
