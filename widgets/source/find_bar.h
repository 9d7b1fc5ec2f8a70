#pragma once

#include <QTextCursor>
#include <QWidget>
#include <cstdint>

class QLabel;
class QLineEdit;

namespace perdix::widgets {

class Document;
class SourceEditor;

/// Finds and replaces plain text in the source. It is hidden until it is asked for.
class FindBar : public QWidget {
    Q_OBJECT

public:
    enum class Mode : std::uint8_t { Find, Replace };

    FindBar(SourceEditor& editor, Document& document);

    /// Starts from the selected text, if that is within a line.
    void open(Mode mode);
    /// Both go round at the ends.
    void findNext();
    void findPrevious();

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Match {
        int begin = 0;
        int end = 0;

        bool operator==(const Match&) const = default;
    };

    QWidget* makeFindRow();
    QWidget* makeReplaceRow();
    Match selection() const;
    QTextCursor cursorOver(Match match) const;
    void search();
    void goToFirstFrom(int position);
    void showCount();
    void replace();
    void replaceAll();
    void dismiss();

    SourceEditor& editor_;
    Document& document_;
    QLineEdit* wanted_;
    QLineEdit* replacement_;
    QLabel* count_;
    QAction* matchCase_;
    QAction* wholeNames_;
    QWidget* replaceRow_;
    std::vector<Match> matches_;
};

}  // namespace perdix::widgets
