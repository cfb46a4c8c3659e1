function headers(names: string): ReadonlySet<string> {
  return new Set(names.split(/\s+/).map((name) => `${name}.h`));
}

/** ISO C's and POSIX's: what a misspelling is corrected to. */
export const standardHeaders = headers(
  `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic
  stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype
  arpa/inet dirent dlfcn fcntl fnmatch getopt ifaddrs langinfo libgen netdb netinet/in netinet/tcp pthread semaphore
  strings syslog termios unistd sys/ioctl sys/mman sys/resource sys/select sys/socket sys/stat sys/time sys/types
  sys/uio sys/utsname sys/wait`,
);

/** Headers of other platforms and of libraries, whose names are close to a standard one. */
export const lookalikeHeaders = headers(
  `asserts _assert complex2 ctypes _ctype ftype mctype mbctype ttype type types errnos error errors _errno ferrno
  cfloat floats _float intypes climits ilimits limit _limits xlocale _locale clocale locales local nlocale
  cmath fmath gmath imath lmath match mathf maths mpath path paths qmath rmath smath umath vmath xmath ymath
  csetjmp usetjmp jmp signals _signal sigqual stdargs stdblib stdexcpt stdfix stdinc stdinit stdiom stdiox _stdio
  cstdio mstdio ostdio stddefs _stdint pstdint cstdint ustdint _stdlib cstdlib stdlibs stddll stdtime stdole stdbuf
  _string astring bstring cstring dstring estring fstring gstring jstring kstring lstring mstring nstring ostring
  pstring qstring rstring sstring strbing stringx tstring ustring vstring wstring xstring zstring _strings ctgmath
  thread pthreads cthreads gthreads lthread cthread gthread kthread mthread qthread sthread uthread zthread pthread_np
  timer timers times timex timeb ctime rtime utime stime xtime mime tchar char mchar xchar _wchar cwchar
  _wctype cwctype direct dirent2 dirint _dirent fcntl2 fnctl_ getopts getopt1 getopt2 xgetopt wgetopt ifaddr
  libgeom libgem libgeo libgnu libgpm libxen libgte libpen libzen netdev netdbx netlib termio termiox syslogd syslogs
  unixstd _unistd unistr netinet/in6 netinet/ip netinet/ip6 netinet/if netinet/icp netinet/sctp netinet/tcp6
  netinet/mptcp netinet/dccp netinet/udp netinet/ipl arpa/inet6 sys/ioctls sys/mmap_ sys/mmu sys/socketq sys/sockets
  sys/sockio sys/kstat sys/state sys/stats sys/pstat sys/dstat sys/ustat sys/vstat sys/fstat sys/gstat sys/dkstat
  sys/timeb sys/timer sys/timers sys/times sys/timex sys/utime sys/vtime sys/ktime sys/ptime sys/atime sys/_time
  sys/_types sys/ctype sys/ftypes sys/stypes sys/ttypes sys/_uio sys/io sys/aio sys/bio sys/cio sys/dio sys/fio
  sys/gio sys/kio sys/mio sys/pio sys/sio sys/tio sys/vio sys/uid sys/uuid sys/await sys/_select`,
);
