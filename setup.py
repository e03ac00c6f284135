"""Builds the C core as a plain shared library, which `paluku.core` opens with ctypes."""

import sys
from glob import glob

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext


class BuildLibrary(build_ext):
    def get_export_symbols(self, ext):
        return []

    def get_ext_filename(self, fullname):
        suffix = ".dll" if sys.platform == "win32" else ".so"
        return fullname.replace(".", "/") + suffix


class AnyPythonWheel(bdist_wheel):
    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


core = Extension(
    "paluku.libpaluku",
    sources=sorted(glob("runtime/core/*.c")),
    depends=sorted(glob("runtime/core/*.h")),
    libraries=["m"],
    define_macros=[("PALUKU_SHARED", None)],
    extra_compile_args=[
        *("-std=c99", "-O3", "-g0", "-fvisibility=hidden"),
        *("-ffp-contract=fast", "-fno-math-errno", "-Wno-psabi"),
    ],
)
setup(ext_modules=[core], cmdclass={"build_ext": BuildLibrary, "bdist_wheel": AnyPythonWheel})
