#pragma once

#include <QWidget>

#include "core/language/source.h"

namespace perdix::widgets {

class Document;

class ProblemsPane : public QWidget {
    Q_OBJECT

public:
    explicit ProblemsPane(Document& document);

signals:
    void countChanged(int problems);
    void placeChosen(const perdix::SourceRange& range);
};

}  // namespace perdix::widgets
