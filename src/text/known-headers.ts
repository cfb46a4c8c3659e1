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
  `direct floatn local netdev prthread pythread signals stdinc stsdef termio termiox thread threadsi times unistr sys/ioctls
  sys/stats sys/times`,
);
