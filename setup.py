"""Builds the C core as a plain shared library, which `paluku.core` opens with ctypes."""

import os
import sys
from glob import glob

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py


class BuildLibrary(build_ext):
    def get_export_symbols(self, ext):
        return []

    def get_ext_filename(self, fullname):
        suffix = ".dll" if sys.platform == "win32" else ".so"
        return fullname.replace(".", "/") + suffix


class BuildWithCoreSources(build_py):
    """The exporters copy and compile the core, so a wheel carries its sources too."""

    def run(self):
        super().run()
        if not self.editable_mode:
            folder = os.path.join(self.build_lib, "paluku_export", "core")
            self.mkpath(folder)
            for source in core.sources + core.depends:
                self.copy_file(source, folder)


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
setup(
    ext_modules=[core],
    cmdclass={
        "build_ext": BuildLibrary,
        "build_py": BuildWithCoreSources,
        "bdist_wheel": AnyPythonWheel,
    },
)
