import subprocess
import sys

HEADER = "from samewise.engine.core.jit import kernel\n"


def test_a_cached_kernel_follows_changes_to_what_it_imports(tmp_path):
    (tmp_path / "middle.py").write_text(f"{HEADER}from inner import a\n@kernel\ndef b(): return a()")
    (tmp_path / "outer.py").write_text(
        f"{HEADER}from middle import b\nfrom constants import STEP\n@kernel\ndef c(): return b() + STEP"
    )
    # One process stands for several, which would each take a second to start.
    script = f"""
import pathlib, sys
for number, step in [(1, 0), (1, 0), (20, 0), (20, 300)]:
    pathlib.Path("inner.py").write_text({HEADER!r} + f"@kernel\\ndef a(): return {{number}}")
    pathlib.Path("constants.py").write_text(f"STEP = {{step}}")
    from outer import c
    print(c(), len(c.stats.cache_hits))
    for name in ("inner", "middle", "outer", "constants"):
        del sys.modules[name]
"""
    output = subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path, text=True)
    assert output.splitlines() == ["1 0", "1 1", "20 0", "320 0"]


def test_a_cached_kernel_survives_the_move_of_a_class_that_it_took(tmp_path):
    script = f"""
import pathlib, sys
for home in ("before", "afterwards"):
    pathlib.Path(home + ".py").write_text("import collections\\nPoint = collections.namedtuple('Point', 'x')")
    source = f"from {{home}} import Point\\n@kernel\\ndef x(p): return p.x"
    pathlib.Path("user.py").write_text({HEADER!r} + source)
    from user import Point, x
    print(x(Point(7)))
    pathlib.Path(home + ".py").unlink()
    del sys.modules["user"], sys.modules[home]
"""
    output = subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path, text=True)
    assert output.split() == ["7", "7"]
