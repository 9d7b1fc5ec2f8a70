#pragma once

#include <QTextBrowser>

namespace perdix::widgets {

/// Shows one page of the manual, in the colours of the theme.
class ManualView : public QTextBrowser {
    Q_OBJECT

public:
    ManualView();

    /// Returns false, and stays where it is, if there is no such page.
    bool goTo(const QString& place);
    const QString& page() const { return page_; }
    /// Tints each of the words, on this page and on later ones.
    void markWords(const QString& words);

signals:
    /// The place is relative to `docs`.
    void linkChosen(const QString& place);

protected:
    QVariant loadResource(int type, const QUrl& name) override;
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    QString resolved(const QString& link) const;
    void typeset();
    void scrollToAnchor();

    QString page_;
    QString anchor_;
    QString words_;
};

}  // namespace perdix::widgets
