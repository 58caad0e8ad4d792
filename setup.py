"""Compiles the kernels: hot modules once for each instruction set, the rest once.

MAXCLIQUE_BUILD_ISAS=avx2   builds only the listed sets, for a quicker edit loop
MAXCLIQUE_BUILD=profile     keeps symbols and frame pointers for perf and py-spy
MAXCLIQUE_BUILD=sanitize    adds bounds checks, AddressSanitizer and UBSan
MAXCLIQUE_BUILD=thread-sanitize   adds ThreadSanitizer
"""

import hashlib
import json
import multiprocessing
import os
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("cython_core")
PACKAGE = "maxclique._core"
# One copy of Cython's memoryview support serves every module.
RUNTIME = f"{PACKAGE}._cyutility"
# A kernel is hot if its stub lies with those of the generic build.
HOT_STUBS = Path("src/maxclique/_core/generic")
KERNELS = sorted(CORE.glob("*/*.pyx"))
HOT = [source for source in KERNELS if (HOT_STUBS / f"{source.stem}.pyi").exists()]
PLAIN = [source for source in KERNELS if source not in HOT]

AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"]
# Intel before Ice Lake runs this build, and decodes a jump across a 32-byte border slowly.
AVX2_TUNING = ["-mtune=skylake", "-Wa,-mbranches-within-32B-boundaries"]
GNU_ISA_FLAGS = {"generic": [], "avx2": AVX2, "avx512": AVX512}
MSVC_ISA_FLAGS = {"generic": [], "avx2": ["/arch:AVX2"], "avx512": ["/arch:AVX512"]}
GNU_MODE_FLAGS = {
    "release": ["-g0"],
    "profile": ["-g", "-fno-omit-frame-pointer"],
    "sanitize": ["-g1", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    "thread-sanitize": ["-g1", "-O1", "-fsanitize=thread"],
}

# Workers started in any other way would run this script again.
CAN_FORK = multiprocessing.get_start_method() == "fork"

MODE = os.environ.get("MAXCLIQUE_BUILD", "release")
if MODE not in GNU_MODE_FLAGS:
    raise SystemExit(f"MAXCLIQUE_BUILD must be one of {', '.join(GNU_MODE_FLAGS)}, not {MODE!r}")

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": MODE == "sanitize",
    "initializedcheck": MODE == "sanitize",
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
    "show_performance_hints": False,
}


def instruction_sets() -> list[str]:
    if chosen := os.environ.get("MAXCLIQUE_BUILD_ISAS"):
        return chosen.split(",")
    # ARCHFLAGS names the target when macOS cross-compiles.
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    is_x86_64 = target.endswith(("x86_64", "amd64")) and "arm64" not in target
    return list(GNU_ISA_FLAGS) if is_x86_64 else ["generic"]


def fingerprint() -> str:
    """Of all that the C files are made from."""
    total = hashlib.sha256(f"{Cython.__version__} {DIRECTIVES}".encode())
    for path in sorted(CORE.glob("*/*.p[xy][dx]")):
        total.update(path.as_posix().encode() + path.read_bytes())
    return total.hexdigest()


def translate(package: str, sources: list[Path], *extra: Extension) -> list[Extension]:
    """pip installs Cython afresh for each build, so by file dates all would be out of date."""
    folder = Path("build/cython", MODE, package)
    record = folder / "translated.json"
    known = json.loads(record.read_text()) if record.exists() else {}
    c_files = known.get(current := fingerprint())
    if not c_files or not all(Path(file).exists() for file in c_files.values()):
        record.unlink(missing_ok=True)
        given = [Extension(f"{package}.{x.stem}", [x.as_posix()]) for x in sources]
        translated = cythonize(
            [*given, *extra],
            build_dir=folder.as_posix(),
            shared_utility_qualified_name=RUNTIME,
            quiet=True,
            nthreads=os.cpu_count() if CAN_FORK else 0,
            compiler_directives=DIRECTIVES,
        )
        c_files = {module.name: module.sources[0] for module in translated}
        record.write_text(json.dumps({current: c_files}))
    headers = [path.as_posix() for path in CORE.glob("common/*.h")]
    return [
        Extension(name, [file], include_dirs=[str(CORE / "common")], depends=headers)
        for name, file in c_files.items()
    ]


class BuildKernels(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extensions(self) -> None:
        is_gnu = self.compiler.compiler_type != "msvc"
        self.tuning = {"avx2": [*filter(self.accepts, AVX2_TUNING)]} if is_gnu else {}
        super().build_extensions()

    def accepts(self, flag: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            Path(source := f"{folder}/empty.c").write_text("int empty;")
            command = [*self.compiler.compiler_so, flag, "-c", source, "-o", f"{folder}/empty.o"]
            return subprocess.run(command, capture_output=True).returncode == 0

    def build_extension(self, ext: Extension) -> None:
        isa = ext.name.split(".")[-2]
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args = ["/O2", *MSVC_ISA_FLAGS.get(isa, [])]
        else:
            level = "-O3" if isa in GNU_ISA_FLAGS else "-O2"
            mode = GNU_MODE_FLAGS[MODE]
            # Without fused multiply-add, every build rounds alike.
            ext.extra_compile_args = [
                level,
                "-ffp-contract=off",
                "-fno-math-errno",
                "-fno-wrapv",
                *mode,
                *GNU_ISA_FLAGS.get(isa, []),
                *self.tuning.get(isa, []),
            ]
            ext.extra_link_args = mode
        super().build_extension(ext)


modules = translate(PACKAGE, PLAIN, Extension(RUNTIME, sources=[]))
for name in instruction_sets():
    modules += translate(f"{PACKAGE}.{name}", HOT)

setup(
    ext_modules=modules,
    cmdclass={"build_ext": BuildKernels},
    options={"build": {"build_base": f"build/{MODE}"}},
)
