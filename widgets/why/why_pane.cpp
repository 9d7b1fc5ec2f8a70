#include "widgets/why/why_pane.h"

namespace perdix::widgets {

WhyPane::WhyPane(Document& /*document*/, Selection& /*selection*/) {}

}  // namespace perdix::widgets
