#pragma once

#include <QObject>
#include <QStringList>
#include <string>
#include <vector>

#include "core/language/diagnostic.h"

namespace perdix {

class Document;

struct BuiltInSample {
    QString path;
    /// Its folder within the samples; empty for those at the top.
    QString group;
    /// The first sentence of its opening comment, or else its name.
    QString title;
};

/// Reads a document from files and writes it back, and knows what is unsaved. The source is one file, and the steps
/// another, a recipe. A path may name a Qt resource. Each function that can fail returns its errors.
class DocumentFiles : public QObject {
    Q_OBJECT

public:
    explicit DocumentFiles(Document& document);

    /// By group, and then by name.
    static std::vector<BuiltInSample> samples();

    /// An empty program, with no file.
    void startNew();
    [[nodiscard]] Diagnostics openProgram(const QString& path);
    [[nodiscard]] Diagnostics saveProgram(const QString& path);
    /// Replaces the steps, which can be undone.
    [[nodiscard]] Diagnostics openRecipe(const QString& path);
    [[nodiscard]] Diagnostics saveRecipe(const QString& path);

    /// Whether the program has a file to be saved to. A sample has none.
    bool onDisk() const { return onDisk_; }
    /// Whether the path leads to that file.
    bool isSource(const QString& path) const;
    /// Whether another program has written to that file since it was opened or saved.
    bool changedOnDisk() const;
    bool programModified() const;
    bool stepsModified() const;
    bool modified() const { return programModified() || stepsModified(); }
    /// Where the steps were last saved; empty if they have not been. A recipe that was only opened does not count,
    /// since saving over it would lose its comments.
    const QString& savedRecipePath() const { return savedRecipePath_; }
    /// The recipes beside the program: `NAME.recipe` first, and then each `NAME_….recipe` that is no other program's.
    const QStringList& companionRecipes() const { return companionRecipes_; }

signals:
    /// What is saved, or where, may have changed.
    void changed();

private:
    void start(const QString& path, const QString& text);

    Document& document_;
    bool onDisk_ = false;
    QString savedText_;
    std::string savedSteps_;
    QString savedRecipePath_;
    QStringList companionRecipes_;
};

}  // namespace perdix
