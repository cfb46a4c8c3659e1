#ifndef _GRP_H
#define _GRP_H 1
#include <sys/types.h>
struct group { char *gr_name, *gr_passwd; gid_t gr_gid; char **gr_mem; };
struct group *getgrnam(const char *), *getgrgid(gid_t), *getgrent(void);
int getgrnam_r(const char *, struct group *, char *, size_t, struct group **);
int getgrgid_r(gid_t, struct group *, char *, size_t, struct group **);
int setgroups(size_t, const gid_t *), initgroups(const char *, gid_t);
void setgrent(void), endgrent(void);
#endif
