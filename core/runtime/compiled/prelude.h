// All that generated C++ includes. It must need no headers but the standard library's, since a user may have no more.
#pragma once

#include "core/engine/compiled/search.h"
#include "core/runtime/compiled/compiled_program.h"
#include "core/runtime/compiled/groups.h"
#include "core/runtime/compiled/handlers.h"

/// The names that generated code uses without a namespace. `generate/names.cpp` keeps users' names apart from them.
namespace perdix::prelude {

using engine::noRow;
using engine::PastLimit;
using engine::Stance;
using engine::compiled::Address;
using engine::compiled::Calculation;
using engine::compiled::Ignored;
using engine::compiled::Integer;
using engine::compiled::Search;
using engine::compiled::SearchFunction;
using engine::compiled::Set;
using engine::compiled::SetView;
using engine::compiled::String;
using engine::compiled::StringView;
using engine::compiled::TableOf;
using engine::compiled::Tuple;
using engine::compiled::TupleView;
using perdix::Operator;
using runtime::compiled::ChannelOf;
using runtime::compiled::Few;
using runtime::compiled::Groups;
using runtime::compiled::HandlerPorts;
using runtime::compiled::Handlers;
using runtime::compiled::SharedTable;
using namespace std::string_view_literals;

}  // namespace perdix::prelude
