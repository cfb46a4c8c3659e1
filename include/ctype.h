#ifndef _CTYPE_H
#define _CTYPE_H 1
int isalnum(int), isalpha(int), isascii(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int);
int isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int), toascii(int), tolower(int), toupper(int);
#endif
