// What a student does in the window to get through a task.
#pragma once

#include "tests/widgets/driver.h"

namespace perdix::test::deeds {

using Deed = std::function<void(Driver&)>;
using Deeds = std::vector<Deed>;

Deed pick(const QString& component, const QString& relation, Qt::KeyboardModifiers modifiers = {});
Deed press(const QString& button);
Deed apply(const QString& component, const QString& card);
Deed goTo(const QString& step);
Deed typeOver(const QString& old, const QString& text);
/// On new lines, below the line that has this text.
Deed typeBelow(const QString& text, const QStringList& lines);
Deed typeAtEnd(const QString& line);
Deed fillIn(const QString& field, const QString& text);
/// Clicks the row of the Problems pane that starts with this.
Deed fix(const QString& title);
/// Waits until the lesson says this, and makes sure that the task does not count as done.
Deed beTold(const QString& text);
/// The same, and then clicks the button that undoes the wrong turn.
Deed takeWayBack(const QString& complaint);

void selectTheFlagAndItsReaders(const Driver& driver);
Deed pressOnSelection(const QString& button);
void shortenRuns(const Driver& driver);

bool showsDone(const Driver& driver);
void waitUntilDone(const Driver& driver);

}  // namespace perdix::test::deeds
