// Contenders that show what the machine can do.
#pragma once

#include "contenders/contender.hpp"

/// Fills as many bytes as a lattice's list of members has.
Contender memset_of_result();

/// Runs `contender` while a second process does the same. Its time is half of a step's, since two
/// searches end in that time.
Contender two_processes(const Contender &contender);
