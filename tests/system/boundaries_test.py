"""The sources stay portable: few folders depend on Linux, none on one version of fmt, and the driver does no I/O."""

import re
import unittest
from collections.abc import Iterable
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]

MAY_USE_LINUX = ("core/runtime/", "core/deploy/")

# The headers under sys/ that POSIX has. Any other is taken for Linux's.
POSIX_HEADERS = "ipc|mman|msg|resource|select|sem|shm|socket|stat|statvfs|time|times|types|uio|un|utsname|wait"
LINUX_ONLY = re.compile(
    rf"""<(linux|asm|gnu)/ | <sys/(?!({POSIX_HEADERS})\.h) | <(malloc|sched|ifaddrs|execinfo|mntent)\.h>
    | "/(proc|sys)\b
    | \b(prctl|syscall|gettid|tgkill|secure_getenv|malloc_\w+|mallopt|mallinfo2?|memfd_\w+|mremap|epoll_\w+|sched_\w+
        |inotify_\w+|eventfd|signalfd|timerfd_\w+|pidfd_\w+|clock_getcpuclockid|get_nprocs\w*|getauxval|getrandom
        |close_range|copy_file_range|sendfile|fallocate|renameat2|statx|f?statfs|\w+_np)\s*\(
    | \b(O_TMPFILE|O_DIRECT|O_PATH|RUSAGE_THREAD|CLOCK_BOOTTIME|CLOCK_\w+_(RAW|COARSE)|program_invocation_\w+)\b""",
    re.VERBOSE,
)

# <filesystem> is not here, since a source file's name is a path.
IO_HEADER = re.compile(r"#include <(asio|sys/|net|arpa/|(unistd|fcntl|poll|stdio)\.h|cstdio|fstream|iostream|thread)")
CLOCK_OR_CHANCE = re.compile(r"::now\(|readCpuClock|clock_gettime|random_device")


def sources_in(*folders: str) -> list[Path]:
    return sorted(path for folder in folders for path in (SOURCE / folder).rglob("*") if path.suffix in (".h", ".cpp"))


def findings(pattern: re.Pattern[str], paths: Iterable[Path]) -> list[str]:
    return [
        f"{path.relative_to(SOURCE)}:{number}: {line.strip()}"
        for path in paths
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if not line.lstrip().startswith("//") and pattern.search(line)
    ]


def with_their_includes(paths: Iterable[Path]) -> list[Path]:
    found: set[Path] = set()
    waiting = list(paths)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += [SOURCE / name for name in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)]
    return sorted(found)


class BoundariesTest(unittest.TestCase):
    def test_linux_only_calls_stay_in_runtime_and_deploy(self) -> None:
        paths = sources_in("app", "core", "widgets")
        portable = [path for path in paths if not path.relative_to(SOURCE).as_posix().startswith(MAY_USE_LINUX)]
        self.assertEqual(findings(LINUX_ONLY, portable), [])

    def test_whatever_joins_includes_the_header_that_newer_versions_of_fmt_need(self) -> None:
        paths = sources_in("app", "core", "tests", "widgets")
        without = [path for path in paths if "#include <fmt/ranges.h>" not in path.read_text()]
        self.assertEqual(findings(re.compile("fmt::join"), without), [])

    def test_linux_is_told_from_posix(self) -> None:
        for line in ("#include <sys/prctl.h>", 'open("/proc/self/exe")', "::malloc_trim(0)", "pthread_setname_np(id)"):
            self.assertRegex(line, LINUX_ONLY)
        for line in ("#include <sys/stat.h>", "#include <unistd.h>", "getpid()", "clock_gettime(CLOCK_MONOTONIC, &t)"):
            self.assertNotRegex(line, LINUX_ONLY)

    def test_generated_code_needs_only_the_standard_library(self) -> None:
        prelude = with_their_includes([SOURCE / "core/runtime/compiled/prelude.h"])
        self.assertGreater(len(prelude), 20)
        self.assertEqual(findings(re.compile(r"#include <.*[./]"), prelude), [])

    def test_the_driver_includes_no_header_for_io_and_reads_no_clock(self) -> None:
        driver = sources_in("core/runtime/compiled", "core/runtime/driver", "core/runtime/wire")
        self.assertIn(SOURCE / "core/runtime/driver/node_driver.cpp", driver)
        self.assertEqual(findings(IO_HEADER, with_their_includes(driver)), [])
        self.assertEqual(findings(CLOCK_OR_CHANCE, driver), [])


if __name__ == "__main__":
    unittest.main()
