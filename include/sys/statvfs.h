#ifndef _SYS_STATVFS_H
#define _SYS_STATVFS_H 1
#include <sys/types.h>
struct statvfs {
  unsigned long f_bsize, f_frsize;
  fsblkcnt_t f_blocks, f_bfree, f_bavail;
  fsfilcnt_t f_files, f_ffree, f_favail;
  unsigned long f_fsid, f_flag, f_namemax;
  int __reserved[6];
};
int statvfs(const char *, struct statvfs *), fstatvfs(int, struct statvfs *);
#endif
