"""Compiles the kernels: hot modules once for each instruction set, the rest once.

MAXCLIQUE_BUILD_ISAS=avx2   builds only the listed sets, for a quicker edit loop
MAXCLIQUE_BUILD=profile     keeps symbols and frame pointers for perf and py-spy
MAXCLIQUE_BUILD=sanitize    adds bounds checks, AddressSanitizer and UBSan
MAXCLIQUE_BUILD=thread-sanitize   adds ThreadSanitizer
MAXCLIQUE_BUILD=emulate-avx512    builds only that branch, on SIMDe; see .ci/avx512
MAXCLIQUE_BUILD_ABI3=0      builds for this version of CPython alone
"""

import os
import subprocess
import sysconfig
from functools import cache
from pathlib import Path
from runpy import run_path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("cython_core")
PACKAGE = "maxclique._core"
KERNELS = sorted(CORE.glob("*/*.pyx"))
HEADERS = [path.as_posix() for path in sorted(CORE.glob("common/*.h"))]
# A kernel is hot if its stub lies with those of the generic build.
HOT = [path.stem for path in sorted(Path("src/maxclique/_core/generic").glob("*.pyi"))]
# These gain from unrolled and vectorised loops. The others compile in half the time without.
UNROLLED = ["prover", "matrix", "tree", "consistency", "spectral"]
UNROLLED += ["bit_scan", "kd_tree", "word_scan"]
UNROLLED += ["amts", "greedy", "ils", "penalties", "reactive", "swaps", "weighted"]
# The kernels of `auto` whose inner loops work on whole vectors. For the others, AVX2 serves.
WIDEST = ["prover", "penalties", "swaps", "weighted"]

AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"]
GNU_ISA_FLAGS = {"generic": [], "avx2": AVX2, "avx512": AVX512}
MSVC_ISA_FLAGS = {"generic": [], "avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
# Without fused multiply-add, every build rounds alike.
GNU_FLAGS = ["-ffp-contract=off", "-fno-math-errno", "-fno-wrapv", "-w"]
QUICK_COMPILING = ["-pipe", "--param=ggc-min-heapsize=500000"]
# Intel before Ice Lake runs this build, and decodes a jump across a 32-byte border slowly.
AVX2_TUNING = ["-mtune=skylake", "-Wa,-mbranches-within-32B-boundaries"]
# On Windows, GCC spills wide registers to a stack that it has not aligned for them.
MINGW_FLAGS = ["-Wa,-muse-unaligned-vector-move"]
GNU_MODE_FLAGS = {
    "release": ["-g0"],
    "profile": ["-g", "-fno-omit-frame-pointer"],
    "sanitize": ["-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    "thread-sanitize": ["-g1", "-fsanitize=thread"],
    "emulate-avx512": ["-g0", "-DMC_EMULATE_AVX512", "-Wno-psabi"],
}

MODE = os.environ.get("MAXCLIQUE_BUILD", "release")
if MODE not in GNU_MODE_FLAGS:
    raise SystemExit(f"MAXCLIQUE_BUILD must be one of {', '.join(GNU_MODE_FLAGS)}, not {MODE!r}")

# ARCHFLAGS names the target when macOS cross-compiles.
TARGET = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
IS_X86_64 = TARGET.endswith(("x86_64", "amd64")) and "arm64" not in TARGET
IS_WINDOWS = TARGET.startswith(("win", "mingw"))
# Free-threaded CPython has no stable ABI.
IS_ABI3 = os.environ.get("MAXCLIQUE_BUILD_ABI3") != "0" and not sysconfig.get_config_var(
    "Py_GIL_DISABLED"
)
MACROS = [("Py_LIMITED_API", "0x030B0000")] * IS_ABI3
BUILDS = (
    os.environ.get("MAXCLIQUE_BUILD_ISAS") or "generic,avx2,avx512" * IS_X86_64 or "generic"
).split(",")
IS_EMULATED = MODE == "emulate-avx512"
if IS_EMULATED:
    GNU_ISA_FLAGS["avx512"] = AVX2 * ("avx2" in BUILDS)


def module_names() -> list[str]:
    names = ["_cyutility", *(source.stem for source in KERNELS if source.stem not in HOT)]
    for isa in BUILDS:
        members = WIDEST if isa == "avx512" and "avx2" in BUILDS else HOT
        names += [f"{isa}.{name}" for name in members]
    if IS_EMULATED:
        names = ["cpu", *(name for name in names if name.startswith("avx512."))]
    return [f"{PACKAGE}.{name}" for name in names]


class BuildKernels(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = (
            self.parallel or run_path("src/maxclique/_system/cgroups.py")["usable_cpus"]()
        )

    def get_ext_filename(self, fullname: str) -> str:
        is_cross_built = IS_WINDOWS and os.name != "nt"
        return (
            fullname.replace(".", "/") + ".pyd"
            if is_cross_built
            else super().get_ext_filename(fullname)
        )

    def build_extensions(self) -> None:
        translate = run_path(str(CORE / "translate.py"))["translate"]
        folder = Path("build/cython", "sanitize" if MODE == "sanitize" else "release")
        files = translate(KERNELS, folder, MODE == "sanitize", self.parallel)
        flags_for = cache(self.flags_for)
        for module in self.extensions:
            isa, name = module.name.split(".")[-2:]
            own_flags = flags_for(isa, self.level_for(isa, name))
            # Each build needs a source file of its own, to get an object file of its own.
            source = Path("build", MODE, isa, f"{name}.c")
            write_if_changed(source, f'/* {own_flags} */\n#include "{files[name].name}"\n')
            module.sources, module.extra_compile_args = [source.as_posix()], own_flags
            module.include_dirs = [str(CORE / "common"), str(files[name].parent)]
            if self.compiler.compiler_type != "msvc":
                module.extra_link_args = GNU_MODE_FLAGS[MODE]
        # The longest first, so that no core waits for one at the end.
        self.extensions.sort(key=lambda x: -files[x.name.rpartition(".")[2]].stat().st_size)
        super().build_extensions()

    def flags_for(self, isa: str, level: str) -> list[str]:
        if self.compiler.compiler_type == "msvc":
            return ["/O2", *MSVC_ISA_FLAGS.get(isa, [])]
        flags = [level, *GNU_FLAGS, *GNU_MODE_FLAGS[MODE], *GNU_ISA_FLAGS.get(isa, [])]
        write_if_changed(empty := Path(self.build_temp, isa, "empty.c"), "int empty;\n")
        wishes = [*QUICK_COMPILING, *AVX2_TUNING * (isa == "avx2")]
        flags += [flag for flag in wishes if self.compiles(empty, [flag])]
        if isa.startswith("avx") and IS_WINDOWS:
            flags += MINGW_FLAGS
        # Parsing these headers would take a quarter of the time of each module. Clang takes them
        # precompiled only at the level of optimisation that they were compiled at.
        headers = ["Python.h", *["immintrin.h"] * ("-mavx2" in flags)]
        prelude = Path(self.build_temp, isa, f"prelude{level}.h")
        includes = "".join(f"#include <{header}>\n" for header in headers)
        write_if_changed(prelude, f"#define PY_SSIZE_T_CLEAN\n{includes}")
        if self.compiles(prelude, [*flags, "-x", "c-header"]):
            flags += ["-include", str(prelude)]
        return flags

    def level_for(self, isa: str, name: str) -> str:
        if "sanitize" in MODE:
            return "-O1"
        if isa == "generic" and IS_X86_64:  # Few CPUs since 2013 need it.
            return "-O2" if name in ("matrix", *WIDEST) else "-O1"
        return "-O3" if name in UNROLLED and not IS_EMULATED else "-O2"

    def compiles(self, source: Path, flags: list[str]) -> bool:
        options = [f"-D{name}={value}" for name, value in MACROS]
        options += [f"-I{folder}" for folder in self.compiler.include_dirs]
        command = [
            *self.compiler.compiler_so,
            *options,
            *flags,
            "-c",
            source,
            "-o",
            f"{source}.gch",
        ]
        return subprocess.run(command, capture_output=True).returncode == 0


def write_if_changed(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


setup(
    ext_modules=[
        Extension(name, [], depends=HEADERS, define_macros=MACROS, py_limited_api=IS_ABI3)
        for name in module_names()
    ],
    cmdclass={"build_ext": BuildKernels},
    options={
        "build": {"build_base": f"build/{MODE}{'-abi3' * IS_ABI3}"},
        "bdist_wheel": {"py_limited_api": "cp311"} if IS_ABI3 else {},
    },
)
