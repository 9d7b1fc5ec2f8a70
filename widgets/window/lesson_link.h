#pragma once

namespace perdix::widgets {

class LessonPlayer;
class Panes;

/// Tells the player what the student does in the panes, and has the panes show and hide what the lesson asks for.
void linkLessonToPanes(LessonPlayer& player, Panes& panes);

}  // namespace perdix::widgets
