#ifndef _UNISTD_H
#define _UNISTD_H 1
#include <sys/types.h>
#define _POSIX_VERSION 200809L
#define _POSIX_TIMERS 200809L
#define _POSIX_THREADS 200809L
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _SC_ARG_MAX 0
#define _SC_CLK_TCK 2
#define _SC_OPEN_MAX 4
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE 30
#define _SC_IOV_MAX 60
#define _SC_GETGR_R_SIZE_MAX 69
#define _SC_GETPW_R_SIZE_MAX 70
#define _SC_NPROCESSORS_CONF 83
#define _SC_NPROCESSORS_ONLN 84
#define _SC_PHYS_PAGES 85
#define _PC_NAME_MAX 3
#define _PC_PATH_MAX 4
extern char **environ, *optarg;
extern int optind, opterr, optopt;
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t), pwrite(int, const void *, size_t, off_t);
int close(int), dup(int), dup2(int, int), dup3(int, int, int), pipe(int[2]), pipe2(int[2], int);
off_t lseek(int, off_t, int);
int fsync(int), fdatasync(int), ftruncate(int, off_t), truncate(const char *, off_t), isatty(int);
int access(const char *, int), faccessat(int, const char *, int, int), chdir(const char *), fchdir(int);
int unlink(const char *), unlinkat(int, const char *, int), rmdir(const char *), chroot(const char *);
int link(const char *, const char *), symlink(const char *, const char *), lockf(int, int, off_t);
ssize_t readlink(const char *, char *, size_t), readlinkat(int, const char *, char *, size_t);
int chown(const char *, uid_t, gid_t), lchown(const char *, uid_t, gid_t), fchown(int, uid_t, gid_t);
char *getcwd(char *, size_t), *ttyname(int), *getlogin(void), *getpass(const char *);
pid_t fork(void), vfork(void), getpid(void), getppid(void), getpgrp(void), getpgid(pid_t), setsid(void);
pid_t getsid(pid_t), tcgetpgrp(int);
uid_t getuid(void), geteuid(void);
gid_t getgid(void), getegid(void);
int setuid(uid_t), seteuid(uid_t), setgid(gid_t), setegid(gid_t), setpgid(pid_t, pid_t), tcsetpgrp(int, pid_t);
int execl(const char *, const char *, ...), execlp(const char *, const char *, ...);
int execle(const char *, const char *, ...), execve(const char *, char *const[], char *const[]);
int execv(const char *, char *const[]), execvp(const char *, char *const[]);
_Noreturn void _exit(int);
unsigned sleep(unsigned), alarm(unsigned);
int usleep(useconds_t), pause(void), nice(int), daemon(int, int), getpagesize(void), getdtablesize(void);
int gethostname(char *, size_t), getentropy(void *, size_t), getgroups(int, gid_t *);
int getopt(int, char *const[], const char *);
long sysconf(int), pathconf(const char *, int), fpathconf(int, int), syscall(long, ...);
void sync(void), *sbrk(intptr_t);
#endif
