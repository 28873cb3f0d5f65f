"""The restrictions that a process puts on itself, for good, before it runs a student's code.

Landlock (or bubblewrap, around the whole server) decides which files exist for it. A seccomp filter allows
only the system calls that computing needs, so there is no network, no new process and no signal to another.
Both bind root as they bind anyone. With a single process, the limit on its memory is the whole limit.
"""

import contextlib
import ctypes
import errno
import mmap
import os
import resource
import signal
import sys
from collections.abc import Iterable
from pathlib import Path

from .limits import Limits

_ALLOWED_CALLS = """
    read write readv writev pread64 pwrite64 lseek _llseek close close_range dup dup2 dup3 pipe pipe2 sendfile
    stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2 readlink readlinkat
    getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2
    creat ftruncate fsync fdatasync flock umask listxattr llistxattr flistxattr
    munmap mremap mprotect madvise msync brk mbind get_mempolicy membarrier
    futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigtimedwait rt_sigsuspend sigaltstack restart_syscall pause
    alarm setitimer getitimer nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time times
    poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2
    recvfrom getsockname getsockopt shutdown
    getpid getppid gettid getuid geteuid getgid getegid getrusage getrlimit getrandom uname sysinfo
    exit exit_group
"""
# Landlock does not cover these. They do nothing and report success, so that shutil.copy still works.
_IGNORED_CALLS = "chmod fchmod fchmodat utime utimes utimensat"
_FILE_COMMANDS = "F_DUPFD F_DUPFD_CLOEXEC F_GETFD F_SETFD F_GETFL F_SETFL F_GETLK F_SETLK"

_CLONE_THREAD = 0x10000
_PR_SET_PDEATHSIG = 1
_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_READ_SEARCH = 1 << 2


def limit_resources(limits: Limits, loaded: int) -> None:
    """`loaded` is the bytes that the libraries already take, which the student is not charged for."""
    for kind, most in [
        (resource.RLIMIT_AS, loaded + limits.memory_mb * 2**20),
        (resource.RLIMIT_FSIZE, limits.disk_mb * 2**20),
        (resource.RLIMIT_NOFILE, 256),
        (resource.RLIMIT_CORE, 0),
    ]:
        # Refused where a stricter limit is already in force, and for memory on macOS.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)


def restrict_files(readable: Iterable[str], scratch: Path) -> None:
    from landlock import FSAccess, Ruleset

    rules = Ruleset()
    for path in readable:
        listing = FSAccess.READ_DIR if os.path.isdir(path) else FSAccess(0)
        rules.allow(path, rules=FSAccess.READ_FILE | listing)
    rules.allow(os.devnull, rules=FSAccess.all_file())
    rules.allow(scratch)
    rules.apply()


def drop_privileges() -> None:
    """Root keeps only its right to read, for an environment in another user's home. Landlock narrows that."""
    libc = ctypes.CDLL(None, use_errno=True)
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0)
    held = (ctypes.c_uint32 * 6)()
    libc.capget(header, held)
    kept = held[0] & _CAP_DAC_READ_SEARCH
    if libc.capset(header, (ctypes.c_uint32 * 6)(kept, kept, 0, 0, 0, 0)):
        raise OSError(ctypes.get_errno(), "privileges could not be dropped")


def restrict_system_calls() -> None:
    import fcntl
    import socket
    import termios

    import pyseccomp as seccomp
    from pyseccomp import ALLOW, EQ, ERRNO, MASKED_EQ, Arg

    calls = seccomp.SyscallFilter(ERRNO(errno.EPERM))

    def rule(name: str, *conditions: Arg, action: int = ALLOW) -> None:
        number = seccomp.resolve_syscall(seccomp.Arch.NATIVE, name)
        if number >= 0:  # Each architecture lacks a few.
            calls.add_rule(action, number, *conditions)

    for name in _ALLOWED_CALLS.split():
        rule(name)
    for name in _IGNORED_CALLS.split():
        rule(name, action=ERRNO(0))
    # Before Linux 6.2, Landlock lets a file that is opened for reading be truncated.
    for name, flags in [("open", 1), ("openat", 2)]:
        rule(name, Arg(flags, MASKED_EQ, os.O_TRUNC, 0))
        for mode in (os.O_WRONLY, os.O_RDWR):
            rule(name, Arg(flags, MASKED_EQ, os.O_ACCMODE, mode))
    # A shared mapping could hold memory, or fill a deleted file, without being counted.
    rule("mmap", Arg(3, MASKED_EQ, mmap.MAP_SHARED, 0))
    # Threads, but no processes. A filter cannot see clone3's flags; told it is absent, libc uses clone.
    rule("clone", Arg(0, MASKED_EQ, _CLONE_THREAD, _CLONE_THREAD))
    rule("clone3", action=ERRNO(errno.ENOSYS))
    for name in ("kill", "tgkill"):
        rule(name, Arg(0, EQ, os.getpid()))
    rule("prlimit64", Arg(0, EQ, 0), Arg(2, EQ, 0))
    # A connected pair, which asyncio needs, and no sending to an address.
    rule("socketpair", Arg(0, EQ, socket.AF_UNIX), Arg(1, MASKED_EQ, 0xF, socket.SOCK_STREAM))
    rule("sendto", Arg(4, EQ, 0))
    for command in _FILE_COMMANDS.split():
        rule("fcntl", Arg(1, EQ, getattr(fcntl, command)))
    for request in (termios.TCGETS, termios.FIOCLEX, termios.FIONCLEX, termios.FIONBIO, termios.FIONREAD):
        rule("ioctl", Arg(1, EQ, request))
    calls.load()
