#pragma once

#include <QObject>
#include <QStringList>
#include <functional>
#include <string>
#include <vector>

#include "core/workspace/documents.h"
#include "widgets/document/disk_watch.h"

namespace perdix::widgets {

class Document;

struct BuiltInSample {
    QString path;
    /// Its folder within the samples; empty for those at the top.
    QString group;
    /// The first sentence of its opening comment, or else its name.
    QString title;
};

bool isResource(const QString& path);
Outcome<SourcePtr> readFileOrResource(const QString& path);

/// How the source's file stands to the text that was last read from it or written to it.
enum class DiskState : std::uint8_t {
    Same,
    /// Another program has changed it, and the document has edits of its own.
    InConflict,
    /// It cannot be read.
    Gone,
};

/// Reads a document from files and writes it back, and knows what is unsaved. The source is one file, and the steps
/// another, a recipe. A path may name a Qt resource. Each function that can fail returns its errors.
class DocumentFiles : public QObject {
    Q_OBJECT

public:
    /// Gives what a workspace has kept of a file, if anything.
    using Lookup = std::function<std::optional<workspace::StoredDocument>(const std::filesystem::path&)>;

    explicit DocumentFiles(Document& document);

    /// By group, and then by name.
    static std::vector<BuiltInSample> samples();
    static std::vector<BuiltInSample> templates();

    /// An empty program, with no file.
    void startNew();
    /// A program that is in no file yet. The path is where saving will suggest.
    void startUnsaved(const QString& path, const QString& text);
    /// The same, but there is nothing to save until it is changed.
    void startCopy(const QString& path, const QString& text);
    /// A copy that belongs to the lesson in that file.
    void startLesson(const QString& path, const QString& text, const QString& lessonPath);
    /// May also return warnings.
    [[nodiscard]] Diagnostics openProgram(const QString& path);
    /// The same for a file that has just been read.
    void openProgram(const QString& path, const SourceFile& source);
    [[nodiscard]] Diagnostics saveProgram(const QString& path);
    /// Adds a branch of steps, which can be undone.
    [[nodiscard]] Diagnostics openRecipe(const QString& path);
    [[nodiscard]] Diagnostics saveRecipe(const QString& path);

    /// What a workspace keeps, and going on from that.
    workspace::DocumentState state() const;
    void resume(const workspace::DocumentState& state);
    /// A file that is opened in place then gets its steps back, and its unsaved edits. The lookup may be empty.
    void setLookup(Lookup lookup) { lookup_ = std::move(lookup); }

    /// Set if the document belongs to a lesson.
    const std::optional<workspace::LessonPlace>& lessonPlace() const { return lessonPlace_; }
    void setLessonPlace(const workspace::LessonPlace& place);

    DiskState diskState() const { return diskState_; }
    /// Takes the file's text, which can be undone. Without edits of its own, the document does so by itself.
    void reload();
    /// Settles a conflict the other way: the next save overwrites the file.
    void keepOwnText();

    /// Whether the program has a file to be saved to. A sample has none.
    bool onDisk() const { return onDisk_; }
    /// Whether another program has written to that file since it was opened or saved.
    bool changedOnDisk() const;
    bool programModified() const;
    bool stepsModified() const;
    /// Where the steps were last saved; empty if they have not been. A recipe that was only opened does not count,
    /// since saving over it would lose its comments.
    const QString& savedRecipePath() const { return savedRecipePath_; }
    /// The recipes beside the program: `NAME.recipe` first, and then each `NAME_….recipe` that is no other program's.
    const QStringList& companionRecipes() const { return companionRecipes_; }

signals:
    /// What is saved, or where, may have changed.
    void changed();
    /// Before and after a file, a sample or an empty page takes the document's place. The key is set if the lookup knew
    /// the file.
    void aboutToLeave();
    void opened(std::optional<perdix::workspace::DocumentKey> key);
    /// Any other document has taken its place, also one from a workspace.
    void started();
    void reloaded();
    /// Another program has changed or removed a file that the source includes.
    void includedFileChanged();

private:
    /// Of the state it reads the texts, the steps and the lesson.
    void start(const QString& path, const workspace::DocumentState& state);
    void startWithoutFile(const QString& path, const workspace::DocumentState& state, const QStringList& recipes = {});
    /// Whether the path leads to the source's file.
    bool isSource(const QString& path) const;
    void watchSource(const QString& path);
    void watchIncludes();
    void followDisk();
    /// The text is what the file holds now, and unset if it cannot be read.
    void compareWithDisk(const std::optional<QString>& text);
    void takeFromDisk(const QString& text);

    Document& document_;
    Lookup lookup_;
    bool onDisk_ = false;
    DiskState diskState_ = DiskState::Same;
    QString savedText_;
    std::string savedSteps_;
    QString savedRecipePath_;
    QStringList companionRecipes_;
    std::optional<workspace::LessonPlace> lessonPlace_;
    DiskWatch sourceWatch_;
    DiskWatch includesWatch_;
};

}  // namespace perdix::widgets
