#ifndef JOURNAL_H
#define JOURNAL_H

/* Remembers a line. Returns 0, or -1 if it could not. */
int journal_add(const char *text);

#endif
