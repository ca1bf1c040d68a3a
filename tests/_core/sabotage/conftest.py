import shutil
import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import pytest

BUILD = """
from setuptools import setup
from ibbpy.compiled import extension

module = extension("saboteur", "saboteur.pyx")
module.extra_compile_args.append("-O0")
setup(ext_modules=[module], script_args=["build_ext", "--inplace"])
"""


@pytest.fixture(scope="session")
def compiled_saboteur(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saboteur")
    shutil.copy(Path(__file__).with_name("saboteur.pyx"), folder)
    subprocess.run([sys.executable, "-c", BUILD], cwd=folder, check=True)
    spec = spec_from_file_location("saboteur", next(folder.glob("*.so")))
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def saboteur(compiled_saboteur):
    yield compiled_saboteur
    compiled_saboteur.install()
