"""Builds libwrs._core: the binding and the whole C library, in one module for the stable ABI.

The library is every src/*/*.c outside the command and libwrs-mpi. Its version is in include/wrs.h.
"""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, PlatformError

# As WRS_IEEE_ARITHMETIC in m4/wrs.m4: these would change the floating-point mode of the process.
RECKLESS = {"-ffast-math", "-funsafe-math-optimizations", "-ffp-model=fast", "-mdaz-ftz",
            "-mpc32", "-mpc64", "-mpc80"}
IEEE_CFLAGS = ["-fno-fast-math", "-ffp-contract=off"]

# Free-threaded interpreters lack the stable ABI.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")


def version():
    header = Path("include/wrs.h").read_text()
    return ".".join(re.findall(r"#define WRS_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)", header))


def library_sources():
    return sorted(str(file) for file in Path("src").glob("*/*.c")
                  if file.parent.name not in ("command", "mpi"))


def without_reckless(flags):
    return ["-O3" if flag == "-Ofast" else flag for flag in flags if flag not in RECKLESS]


def gsl_flags(variable, option, default):
    if variable in os.environ:
        return shlex.split(os.environ[variable])
    for command in (["pkg-config", option, "gsl"], ["gsl-config", option]):
        try:
            return shlex.split(subprocess.check_output(command, text=True))
        except (OSError, subprocess.CalledProcessError):
            continue
    return default


class BuildWithLibrary(build_ext):
    def builds(self, name, code, cflags=(), libs=()):
        source = Path(self.build_temp, f"{name}.c")
        source.write_text(code)
        try:
            objects = self.compiler.compile([str(source)], self.build_temp,
                                            extra_postargs=list(cflags))
            # Unlike a program, and like the module, this is linked with LDFLAGS.
            self.compiler.link_shared_object(objects, f"{name}.so", self.build_temp,
                                             extra_postargs=list(libs))
        except CCompilerError:
            return False
        return True

    def check_system(self, gsl_cflags, gsl_libs):
        if sys.maxsize < 2**32:
            raise PlatformError("libwrs needs a 64-bit Python")
        if not self.builds("compiler", "int main(void) { return 0; }"):
            raise PlatformError("libwrs needs GCC or Clang (Debian: gcc libc6-dev)")
        if not self.builds("headers", "#include <Python.h>\nint main(void) { return 0; }"):
            raise PlatformError("libwrs needs Python's headers (Debian: python3-dev)")
        code = "#include <gsl/gsl_rng.h>\nint main(void) { return !gsl_rng_env_setup(); }"
        if not self.builds("gsl", code, gsl_cflags, gsl_libs):
            raise PlatformError(
                "libwrs needs the GNU Scientific Library. Install libgsl-dev (Debian, Ubuntu), "
                "gsl-devel (Fedora) or gsl (Homebrew, conda), or set GSL_CFLAGS and GSL_LIBS.")

    def translate(self, source):
        from Cython.Compiler.Main import compile as cython
        target = os.path.join(self.build_temp, "core.c")
        if cython(source, output_file=target, full_module_name="libwrs._core").num_errors:
            raise CCompilerError(f"Cython could not translate {source}")
        return target

    def build_extension(self, extension):
        if self.compiler.compiler_type == "msvc":
            raise PlatformError("libwrs needs GCC or Clang; Microsoft's compiler cannot build it")
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        self.compiler.force = True  # an earlier build may have had other flags
        for tool in ("compiler_so", "linker_so"):
            self.compiler.set_executable(tool, without_reckless(getattr(self.compiler, tool)))
        gsl_cflags = gsl_flags("GSL_CFLAGS", "--cflags", [])
        gsl_libs = gsl_flags("GSL_LIBS", "--libs", ["-lgsl", "-lgslcblas", "-lm"])
        self.check_system(gsl_cflags, gsl_libs)

        # The first three undo the flags that Python was built with.
        common = ["-O2", "-g0", "-fno-wrapv",
                  *without_reckless(shlex.split(os.environ.get("CFLAGS", ""))),
                  *IEEE_CFLAGS, "-pthread", "-Iinclude", "-Isrc", *gsl_cflags]

        def compile_one(source, flags):
            return self.compiler.compile([source], self.build_temp,
                                         extra_postargs=common + flags)[0]

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [pool.submit(compile_one, source, ["-std=c11", "-fvisibility=hidden"])
                    for source in library_sources()]
            flags = ["-fwrapv", *(["-DPy_LIMITED_API=0x030b0000"] if STABLE_ABI else [])]
            objects = [compile_one(self.translate(extension.sources[0]), flags)]
            objects += [job.result() for job in jobs]

        flags = [*gsl_libs, "-lm", "-pthread"]
        # A GSL outside the system's folders must be found at import too.
        flags += [f"-Wl,-rpath,{flag[2:]}" for flag in gsl_libs if flag.startswith("-L/")]
        if sys.platform not in ("darwin", "win32"):
            # Keeps this copy of the library apart from any other in the process.
            exports = Path(self.build_temp, "exports.map")
            exports.write_text("{ global: PyInit__core; local: *; };\n")
            flags.append(f"-Wl,--version-script={exports}")
        self.compiler.link_shared_object(objects, self.get_ext_fullpath(extension.name),
                                         libraries=self.get_libraries(extension),
                                         extra_postargs=flags)


setup(
    version=version(),
    ext_modules=[Extension("libwrs._core", ["python/core/core.pyx"], py_limited_api=STABLE_ABI)],
    cmdclass={"build_ext": BuildWithLibrary},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
