// Dialogs that return at once and call back, so that no event loop is ever nested in another.
#pragma once

#include <QStringList>
#include <functional>
#include <vector>

#include "core/language/diagnostic.h"

class QWidget;

namespace perdix::widgets {

struct FileQuestion {
    QString title;
    /// As for QFileDialog: "Recipes (*.recipe)".
    QString filter;
    /// A folder to open from, or a path to save to. Its suffix is added to a name that has none.
    QString suggestion;
};

using PathCallback = std::function<void(const QString& path)>;

/// None calls back if the user cancels.
void askToOpen(QWidget* parent, const FileQuestion& question, PathCallback chosen);
void askToOpenSeveral(QWidget* parent, const FileQuestion& question, std::function<void(const QStringList&)> chosen);
void askToSave(QWidget* parent, const FileQuestion& question, PathCallback chosen);
void askForFolder(QWidget* parent, const FileQuestion& question, PathCallback chosen);

struct NumberRange {
    int value = 0;
    int least = 0;
    int most = 0;
};

void askForText(QWidget* parent, const QString& what, const QString& text, std::function<void(const QString&)> given);
void askForNumber(QWidget* parent, const QString& what, NumberRange range, std::function<void(int)> given);

struct Answer {
    QString label;
    std::function<void()> action;
};

/// Offers the answers, the first as the default, and Cancel. All text is plain.
void ask(QWidget* parent, const QString& question, const QString& detail, const std::vector<Answer>& answers);

void inform(QWidget* parent, const QString& heading, const QString& detail);
/// Shows the errors or warnings under the heading, if there are any.
void tell(QWidget* parent, const QString& heading, const Diagnostics& diagnostics);
/// Shows the errors under the heading, if there are any. Returns whether there were none.
bool succeeded(QWidget* parent, const QString& heading, const Diagnostics& errors);

}  // namespace perdix::widgets
