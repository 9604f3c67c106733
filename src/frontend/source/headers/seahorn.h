/* Stands in for SeaHorn's header where that is not installed. */
#pragma once
#include <stdbool.h>
void assume(_Bool), sassert(_Bool), __VERIFIER_assume(int), __VERIFIER_error(void);
