import os
import platform
import subprocess
import sys
import time

import numpy as np
import pytest

from cfdcheck.case.problem import Problem
from cfdcheck.kinds.pipe.kind import Pipe
from cfdcheck.meshing.build import build_mesh
from cfdcheck.solver import compiler, native
from cfdcheck.solver.dissection import OUTSIDE, plan_elimination
from cfdcheck.solver.frontal import Slab

ONE_FORM = """
from cfdcheck.solver.native import compile_form
from cfdcheck.solver.stack import MPI, dolfinx_mesh, fem
import ufl
mesh = dolfinx_mesh.create_unit_square(MPI.COMM_SELF, 2, 2)
print(round(fem.assemble_scalar(compile_form(ufl.SpatialCoordinate(mesh)[0] * ufl.dx)), 9))
"""


def test_a_slab_solves_its_rows_as_a_dense_solver_does_and_updates_the_others():
    random = np.random.default_rng(1)
    cells = build_mesh(Problem(Pipe(1), 2e4, "sa", "coarse")).section.cells
    unknowns = np.hstack([3 * cells + component for component in range(3)]).astype(np.int32, order="C")
    matrices = (random.normal(size=(len(cells), 27, 27)) + 8 * np.eye(27)).astype(np.float32)
    dense = np.zeros((unknowns.max() + 1,) * 2)
    np.add.at(dense, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
    inside = random.random(len(dense)) < 0.9
    local = np.where(inside, np.cumsum(inside) - 1, OUTSIDE).astype(np.int32)[unknowns]

    plan = plan_elimination(local)
    slab = Slab(plan, unknowns[plan.order])
    factors = slab.factorise(matrices[plan.order])
    right_side = random.normal(size=len(dense))
    residual, step = right_side.copy(), np.zeros(len(dense))
    slab.relax(factors, residual, step)

    assert len(plan.fronts) > 3
    assert step[inside] == pytest.approx(np.linalg.solve(dense[np.ix_(inside, inside)], right_side[inside]), abs=1e-4)
    assert residual == pytest.approx(right_side - dense @ step, abs=1e-3)


@pytest.fixture(params=["", "-mno-avx512f", "-mno-avx"])
def instructions(request, monkeypatch):
    if request.param and platform.machine() != "x86_64":
        pytest.skip("these flags are x86's")
    monkeypatch.setattr(compiler, "FLAGS", [*compiler.FLAGS, *request.param.split()])
    native._library.cache_clear()
    yield
    native._library.cache_clear()


def test_fronts_too_large_for_one_step_are_solved_with_vectors_of_any_width(instructions):
    random = np.random.default_rng(2)
    # Four cells in a row, whose neighbours share 301 unknowns.
    unknowns = (350 * np.arange(4)[:, None] + np.arange(651)).astype(np.int32)
    matrices = (random.normal(size=(4, 651, 651)) + 60 * np.eye(651)).astype(np.float32)
    dense = np.zeros((unknowns.max() + 1,) * 2)
    np.add.at(dense, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
    plan = plan_elimination(unknowns)
    slab, truth = Slab(plan, unknowns[plan.order]), random.normal(size=len(dense))
    step = np.zeros(len(dense))
    slab.relax(slab.factorise(matrices[plan.order]), dense @ truth, step)

    assert (plan.fronts[:, 2] == 1).sum() >= 3
    assert step == pytest.approx(truth, abs=2e-4)

    for broken in (0, np.nan):
        slab.relax(slab.factorise(np.full_like(matrices, broken)), dense @ truth, step := np.zeros(len(dense)))
        assert np.isnan(step).any()


def compiling(cache):
    environment = os.environ | {"CFDCHECK_CACHE": str(cache)}
    return subprocess.Popen([sys.executable, "-c", ONE_FORM], env=environment, stdout=subprocess.PIPE, text=True)


def test_two_runs_on_one_empty_cache_both_finish(tmp_path):
    runs = [compiling(tmp_path), compiling(tmp_path)]
    assert [run.communicate()[0] for run in runs] == ["0.5\n", "0.5\n"]


def test_a_run_killed_while_compiling_does_not_block_the_next(tmp_path):
    with compiling(tmp_path) as killed:
        while killed.poll() is None and not list(tmp_path.glob("forms/*/*/*.c")):
            time.sleep(0.002)
        killed.kill()
    assert list(tmp_path.glob("forms/*/*/*.c")) and not list(tmp_path.glob("forms/*/*/*.cached"))
    assert compiling(tmp_path).communicate()[0] == "0.5\n"
