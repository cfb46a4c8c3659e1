/** Mappings, loaded libraries, options, accounts, mounts, spawning and System V's IPC. */
import type { LibraryModel, ParameterModel } from "./model.js";
import {
  argument,
  borrows,
  closes,
  creates,
  DESCRIPTOR,
  fills,
  fillsString,
  formats,
  IN,
  IN_OUT,
  KEPT,
  LINKED,
  looksUp,
  MINUS_ONE,
  NULL_ON_ERROR,
  OBJECT,
  optional,
  OUT,
  reads,
  setsUp,
  STRING,
  takes,
  tearsDown,
  VALUE,
  values,
  WHOLE,
  writes,
  type Row,
} from "./shorthand.js";

const MAYBE_OUT = optional(OUT);
const NONZERO_ON_ERROR = { returns: "nonzero", cause: "system" } as const;

const mappings: Row[] = [
  [
    "mmap mmap64",
    {
      ...borrows(KEPT, ...values(5)),
      failure: MINUS_ONE,
      // One at a chosen address often replaces part of another, and goes when that does.
      whenNull: {
        argument: 0,
        model: {
          ...takes(...values(6)),
          result: { kind: "resource", family: "mapping", size: argument(1) },
          failure: MINUS_ONE,
        },
      },
    },
  ],
  ["mremap", { ...borrows(KEPT, ...values(4)), failure: MINUS_ONE }],
  ["munmap", takes({ releases: "mapping", extent: argument(1) }, VALUE)],
  ["mprotect msync madvise posix_madvise mlock munlock", takes(...values(3))],
  ["mincore", takes(VALUE, VALUE, OUT)],
  ["shmat", { ...borrows(...values(3)), failure: MINUS_ONE }],
  ["shmdt", takes(VALUE)],
  // Which struct they fill depends on the command.
  ["shmctl msgctl", takes(VALUE, VALUE, optional(IN_OUT))],
  ["semop", takes(VALUE, { ...IN_OUT, extent: { elements: 2 } }, VALUE)],
  ["msgsnd msgrcv", takes(VALUE, IN_OUT, ...values(3))],
  ["ftok", takes(STRING, VALUE)],
];

const loading: Row[] = [
  // A library is often left loaded on purpose.
  [
    "dlopen",
    {
      ...takes(optional(STRING), VALUE),
      result: { kind: "resource", family: "library", ownership: "managed" },
      failure: NULL_ON_ERROR,
      callsBack: true,
    },
  ],
  ["dlsym", looksUp({ handle: true }, STRING)],
  ["dlvsym", looksUp({ handle: true }, STRING, STRING)],
  ["dladdr", takes(VALUE, WHOLE)],
  ["dlclose", { ...closes("library"), callsBack: true }],
];

const options: Row[] = [
  // They set `optarg` and `optind`, and may reorder the arguments.
  [
    "getopt",
    { ...takes(VALUE, LINKED, STRING), callsBack: true, optionList: 2, result: { kind: "range", min: -1, max: 255 } },
  ],
  [
    "getopt_long getopt_long_only",
    { ...takes(VALUE, LINKED, STRING, optional(LINKED), optional(IN_OUT)), callsBack: true, optionList: 2 },
  ],
  ["getsubopt", takes(LINKED, IN, OUT)],
  ["error", { ...formats("printf", VALUE, VALUE), exitsUnlessZero: 0 }],
  ["error_at_line", { ...formats("printf", VALUE, VALUE, optional(STRING), VALUE), exitsUnlessZero: 0 }],
  ["confstr", takes(VALUE, optional(fillsString(2)), VALUE)],
  ["wordexp", { ...takes(STRING, setsUp("words"), VALUE), failure: NONZERO_ON_ERROR }],
  ["wordfree", tearsDown("words")],
];

/** The record that it fills points into the buffer, and the last argument to the record. */
function reentrant(...key: ParameterModel[]): LibraryModel {
  return takes(...key, { ...WHOLE, escapes: true }, { ...fills(key.length + 2), escapes: true }, VALUE, OUT, OUT);
}

const accounts: Row[] = [
  ["getpwnam_r getgrnam_r getspnam_r gethostbyname_r getprotobyname_r", reentrant(STRING)],
  ["getpwuid_r getgrgid_r getprotobynumber_r", reentrant(VALUE)],
  ["gethostbyname2_r", reentrant(STRING, VALUE)],
  ["getservbyname_r", reentrant(STRING, optional(STRING))],
  ["getspnam getnetbyname", looksUp(STRING)],
  ["gethostbyname2", looksUp(STRING, VALUE)],
  ["fgetpwent fgetgrent", looksUp(OBJECT)],
  ["getgroups", takes(VALUE, optional({ ...OUT, extent: { elements: 0 }, mayStopEarly: true }))],
  ["setgroups", takes(VALUE, optional({ ...IN_OUT, extent: { elements: 0 } }))],
  ["initgroups", takes(STRING, VALUE)],
  ["getgrouplist", takes(STRING, VALUE, MAYBE_OUT, IN_OUT)],
  ["getresuid getresgid", takes(WHOLE, WHOLE, WHOLE)],
  ["getlogin_r getdomainname", takes(fills(1), VALUE)],
  ["sethostname setdomainname", takes(reads(1), VALUE)],
  ["ttyname_r ptsname_r", takes(DESCRIPTOR, fillsString(2), VALUE)],
  ["getpass", takes(STRING)],
  ["crypt", takes(STRING, STRING)],
];

const mounts: Row[] = [
  ["setmntent", creates("mount table", NULL_ON_ERROR, STRING, STRING)],
  ["getmntent", looksUp(OBJECT)],
  ["endmntent", closes("mount table")],
  ["mount", takes(optional(STRING), STRING, optional(STRING), VALUE, VALUE)],
  ["umount umount2", takes(STRING, VALUE)],
  ["getxattr lgetxattr", takes(STRING, STRING, optional({ ...fills(3), unterminated: "perhaps" }), VALUE)],
  ["fgetxattr", takes(DESCRIPTOR, STRING, optional({ ...fills(3), unterminated: "perhaps" }), VALUE)],
  ["setxattr lsetxattr", takes(STRING, STRING, optional(reads(3)), VALUE, VALUE)],
  ["fsetxattr", takes(DESCRIPTOR, STRING, optional(reads(3)), VALUE, VALUE)],
  ["listxattr llistxattr", takes(STRING, optional(fills(2)), VALUE)],
  ["flistxattr", takes(DESCRIPTOR, optional(fills(2)), VALUE)],
  ["removexattr lremovexattr", takes(STRING, STRING)],
  ["fremovexattr", takes(DESCRIPTOR, STRING)],
];

const spawning: Row[] = [
  ["posix_spawn posix_spawnp", takes(MAYBE_OUT, STRING, optional(IN_OUT), optional(IN_OUT), IN, optional(IN))],
  [
    "posix_spawn_file_actions_init",
    { ...takes(setsUp("file actions")), failure: { returns: "nonzero", cause: "memory" } },
  ],
  ["posix_spawn_file_actions_destroy", tearsDown("file actions")],
  ["posix_spawn_file_actions_addclose posix_spawn_file_actions_adddup2", takes(IN_OUT, VALUE, VALUE)],
  ["posix_spawn_file_actions_addopen", takes(IN_OUT, VALUE, STRING, VALUE, VALUE)],
  ["posix_spawnattr_init", takes(WHOLE)],
  ["posix_spawnattr_destroy posix_spawnattr_setflags posix_spawnattr_setpgroup", takes(IN_OUT, VALUE)],
  ["posix_spawnattr_setsigdefault posix_spawnattr_setsigmask", takes(IN_OUT, IN)],
  ["sched_getaffinity", takes(VALUE, VALUE, writes(1))],
  ["sched_setaffinity", takes(VALUE, VALUE, reads(1))],
  ["sched_getparam", takes(VALUE, WHOLE)],
  ["sched_setparam", takes(VALUE, IN_OUT)],
  ["sched_setscheduler pthread_setschedparam", takes(VALUE, VALUE, IN_OUT)],
];

export const system: readonly Row[] = [...mappings, ...loading, ...options, ...accounts, ...mounts, ...spawning];
