"""Builds every .pyx under ibbpy/_core. IBBPY_BUILD=checked,scalar selects variant builds."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

VARIANT_MACROS = {"checked": "_GLIBCXX_ASSERTIONS", "scalar": "IBBPY_SCALAR"}
# The kernel's proofs need each operation rounded once, in the mode that is current at run time.
ROUNDING_FLAGS = ["-frounding-math", "-ffp-contract=off", "-fno-fast-math"]
JOBS = os.cpu_count() or 1

variants = [name for name in os.environ.get("IBBPY_BUILD", "").split(",") if name]
headers = [str(path) for path in Path("ibbpy/_core").rglob("*.h")]
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        include_dirs=["."],
        depends=headers,
        define_macros=[(VARIANT_MACROS[name], "1") for name in variants],
        extra_compile_args=["-std=c++17", "-O3", "-g0", *ROUNDING_FLAGS, "-fno-math-errno"],
    )
    for source in sorted(Path("ibbpy/_core").rglob("*.pyx"))
]

if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions,
            build_dir="build/cython",
            nthreads=JOBS,
            compiler_directives={
                "language_level": 3,
                "cdivision": True,
                "cpow": True,
                "auto_pickle": False,
                "binding": False,
            },
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
