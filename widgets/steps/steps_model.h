#pragma once

#include "widgets/common/list_view.h"

namespace perdix {

class Document;

/// Row 0 is the original, and row n the program after n steps. A step that does not hold stays, with its reason.
class StepsModel : public ListModel {
    Q_OBJECT

public:
    explicit StepsModel(const Document& document);

private:
    void refresh();
    ListRow rowOf(std::size_t index) const;

    const Document& document_;
};

}  // namespace perdix
