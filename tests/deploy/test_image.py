"""The parts of the image's build that run without a container engine."""

import runpy

from tests.deploy.oldest import ROOT


def test_the_script_that_compiles_the_kernels_uses_the_fields():
    script = runpy.run_path(ROOT / "deploy" / "compile_kernels.py")
    records = script["records"]
    assert script["ActiveClustering"](records, seed=0).match(records[:1])[0]
