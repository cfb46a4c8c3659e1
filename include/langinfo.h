#ifndef _LANGINFO_H
#define _LANGINFO_H 1
typedef int nl_item;
#define CODESET 14
#define RADIXCHAR 65536
char *nl_langinfo(nl_item);
#endif
