export const GOOD = "#include <stdlib.h>\n\nvoid drop(char *p)\n{\n    free(p);\n}\n";

/** A double free on line 6. */
export const BAD = GOOD.replace("}", "    free(p);\n}");
