#pragma once

#include "core/generate/handler_class.h"
#include "core/generate/linear_handlers.h"

namespace perdix::generate {

/// A relation needs no table here. It is a function, which gives each fact to the rules that read it.
void writeLinearHandlers(const std::vector<LinearHandler>& handlers, HandlerClass& out);

}  // namespace perdix::generate
