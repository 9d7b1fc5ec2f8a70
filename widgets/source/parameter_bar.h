#pragma once

#include <QFrame>
#include <vector>

class QGridLayout;
class QLabel;
class QScrollArea;

namespace perdix::widgets {

class Document;
class ParameterField;

/// A field for each `.param` of the document. It is hidden while there are none.
class ParameterBar : public QFrame {
    Q_OBJECT

public:
    explicit ParameterBar(Document& document);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void followDocument();
    void clear();
    void arrange();
    void showErrors();

    Document& document_;
    QGridLayout* grid_;
    QScrollArea* scroller_;
    QLabel* errors_;
    std::vector<ParameterField*> fields_;
};

}  // namespace perdix::widgets
