/* <locale.h>. The other models are those of the "C" locale. */

char *setlocale(int category, const char *name) {
  __builtin_assumption("The environment selects the \"C\" locale.");
  if (name && *name && strcmp(name, "C")) __builtin_unsupported("a locale other than \"C\"");
  return "C";
}
