#pragma once

#include <QPlainTextEdit>

class QSyntaxHighlighter;

namespace perdix::widgets {

/// Dedalus text with colours and line numbers.
class CodeView : public QPlainTextEdit {
    Q_OBJECT

public:
    CodeView();

    /// Unlike `toPlainText`, this keeps no-break spaces as they are.
    QString code() const;
    /// What to insert so that `code` gives this back. It has the same length.
    static QString shown(QString code);

protected:
    /// These lines get a mark beside their number. The cursors follow edits.
    void setErrorLines(QList<QTextCursor> lines);

    /// Shown in place of the line numbers.
    void setLineLabels(QStringList labels);

    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void placeGutter();
    void paintGutter();

    QWidget* gutter_;
    QSyntaxHighlighter* highlighter_;
    QList<QTextCursor> errorLines_;
    QStringList lineLabels_;
};

}  // namespace perdix::widgets
