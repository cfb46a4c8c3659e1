#ifndef TEXT_H
#define TEXT_H

/* A copy without leading blanks, for the caller to free. */
char *text_trimmed(const char *text);

#endif
