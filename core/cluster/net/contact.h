// Clients of the released library include this path.
#pragma once

#include "core/runtime/net/contact.h"
