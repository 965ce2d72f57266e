/* hungarian.h by a name that is its alone, for programs that have another header of that name.
 * The quotes make the compiler look beside this file first. */
#include "hungarian.h"
