// What the generated part of an exported project gives the server.
#pragma once

#include "core/runtime/compiled/compiled_program.h"

extern "C" const perdix::runtime::compiled::CompiledProgram* perdixCompiledProgram();

namespace perdix::server {

const char* programText();

}  // namespace perdix::server
