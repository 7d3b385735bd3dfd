import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cfdcheck.case.case import Case, Fluid
from cfdcheck.case.problem import Problem
from cfdcheck.errors import InputError, SetupError
from cfdcheck.kinds.bend.kind import Bend
from cfdcheck.kinds.bend_pair.kind import BendPair
from cfdcheck.kinds.coil.kind import Coil
from cfdcheck.kinds.pipe.kind import Pipe
from cfdcheck.post.measure import measure
from cfdcheck.solver import iteration, size
from cfdcheck.solver.launch import solve_problem
from cfdcheck.solver.storage import load_solution, save_solution

REFERENCE = Problem(Bend(1, 2, 90), 6e4, "sa", "coarse")
SLOW_BEND = Problem(Bend(1, 2, 45), 100, "laminar", "coarse")


def measured(solution):
    problem = solution.problem
    assert solution.converged
    result = measure(Case("case", "Case", problem.shape, Fluid(1, 1 / problem.reynolds), 1, problem.closure), solution)
    return {name: quantity.value for name, quantity in result.quantities.items()}


@pytest.fixture(scope="module")
def reference():
    return solve_problem(REFERENCE)


def test_the_reference_bend_agrees_with_openfoam_and_conserves_mass(reference):
    found = measured(reference)
    assert found["loss_coefficient"] == pytest.approx(0.236, rel=0.015)
    assert found["mass_imbalance"] < 1e-6


def test_petsc_gives_the_loss_of_the_sweep(reference):
    direct = measured(solve_problem(REFERENCE, linear_solver="petsc"))
    assert direct["loss_coefficient"] == pytest.approx(measured(reference)["loss_coefficient"], rel=5e-4)


def test_sst_agrees_with_openfoam_in_the_reference_bend():
    # simpleFoam's 0.232 is from 203,000 cells, and still rises by 2 % from mesh to mesh.
    found = measured(solve_problem(replace(REFERENCE, closure="sst")))
    assert 0.232 < found["loss_coefficient"] < 0.232 * 1.05


def test_both_closures_converge_on_a_large_main_and_agree():
    # No handbook's measurements reach this Reynolds number.
    main = replace(REFERENCE, shape=Bend(1, 1.5, 90), reynolds=1e7)
    sa, sst = (solve_problem(replace(main, closure=closure)) for closure in ("sa", "sst"))
    assert sa.converged and sst.converged
    assert measured(sa)["loss_coefficient"] == pytest.approx(measured(sst)["loss_coefficient"], rel=0.05)


def test_two_bends_far_apart_lose_twice_what_one_does(reference):
    pair = measured(solve_problem(replace(REFERENCE, shape=BendPair(1, 2, 90, 50, 180))))
    assert pair["loss_coefficient"] == pytest.approx(2 * measured(reference)["loss_coefficient"], rel=0.02)


def test_two_ranks_give_the_loss_of_one(reference):
    stages = set()
    parallel = solve_problem(REFERENCE, ranks=2, progress=lambda stage, _: stages.add(stage))
    assert measured(parallel)["loss_coefficient"] == pytest.approx(measured(reference)["loss_coefficient"], rel=1e-3)
    assert "flow on the coarse mesh" in stages


def test_a_neighbours_solution_saves_steps_and_leaves_the_answer(reference):
    neighbour = replace(REFERENCE, shape=Bend(1, 2.2, 90), reynolds=7e4)
    cold, warm = solve_problem(neighbour), solve_problem(neighbour, start=reference)
    assert measured(warm)["loss_coefficient"] == pytest.approx(measured(cold)["loss_coefficient"], rel=1e-3)
    assert len(warm.residuals) < len(cold.residuals)


@pytest.mark.parametrize(("reynolds", "closure"), [(10, "laminar"), (6e4, "sa")])
def test_a_straight_pipe_has_no_excess_loss(reynolds, closure):
    found = measured(solve_problem(Problem(Pipe(1), reynolds, closure, "coarse")))
    assert abs(found["excess_loss_coefficient"]) < 1e-3


def test_a_coil_in_space_develops_the_friction_of_its_section_for_either_hand():
    right, left = (
        solve_problem(Problem(Coil(1, 4, 8, 1, hand), 150, "laminar", "coarse")) for hand in ("right", "left")
    )
    assert measured(right)["friction_factor"] == pytest.approx(right.coil_friction, rel=0.005)
    assert measured(left)["friction_factor"] == pytest.approx(measured(right)["friction_factor"], rel=1e-3)
    assert right.coil_friction > 1.1 * right.straight_friction


def test_a_run_that_does_not_converge_exits_3_and_keeps_its_fields(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(iteration, "_MOST_STEPS", 4)
    case = tmp_path / "bend.toml"
    case.write_text(
        '[geometry]\nkind = "bend"\ndiameter = 0.1\nbend_radius = 0.1\nangle = 90\n[flow]\nreynolds = 321\n'
    )
    run = cli("solve", case, "-o", tmp_path / "out", "--resolution", "coarse")
    assert run.status == 3
    assert json.loads((tmp_path / "out/result.json").read_text())["converged"] is False
    assert (tmp_path / "out/fields.vtu").stat().st_size > 1e5


def test_a_failure_on_one_rank_stops_every_rank(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os\n"
        "if os.environ.get('PMI_RANK', os.environ.get('OMPI_COMM_WORLD_RANK')) == '1':\n"
        "    from cfdcheck.solver.system import System\n"
        "    System.step = lambda *_: 1 / 0\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(SetupError, match="rank 1: ZeroDivisionError"):
        solve_problem(SLOW_BEND, ranks=2)


def test_more_ranks_than_the_pipe_can_use_give_the_same_loss():
    losses = [measured(solve_problem(SLOW_BEND, ranks=ranks))["loss_coefficient"] for ranks in (1, 5)]
    assert losses[1] == pytest.approx(losses[0], rel=1e-3)


def test_a_case_too_large_for_the_memory_is_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr(size, "machine_memory", lambda: 8e9)
    with pytest.raises(InputError, match=r"needs about \d+\.\d GB .* has 8\.0 GB"):
        solve_problem(Problem(Coil(1, 10, 2, 10), 1e6, "sa", "fine"))


def test_a_stored_solution_comes_back_whole_and_a_cut_one_is_refused(reference, tmp_path):
    path = tmp_path / "solution.npz"
    save_solution(reference, path)
    loaded = load_solution(path)
    assert (loaded.problem, loaded.residuals) == (reference.problem, reference.residuals)
    assert np.array_equal(loaded.fields.turbulence["nu_tilde"], reference.fields.turbulence["nu_tilde"])
    assert measured(loaded) == measured(reference)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(ValueError, match="not a stored solution"):
        load_solution(path)


def launched(folder, count, *arguments):
    """`cfdcheck solve --mpi` under a user's own mpiexec."""
    command = [Path(sys.executable).with_name("mpiexec"), "-n", str(count), sys.executable, "-m", "cfdcheck", "solve"]
    return subprocess.run([*command, *arguments, "--mpi"], cwd=folder, capture_output=True, text=True, check=False)


def test_the_ranks_of_a_launcher_solve_one_case_together(tmp_path):
    case = '[geometry]\nkind = "bend"\ndiameter = 0.1\nbend_radius = 0.2\nangle = 90\n[flow]\nreynolds = 60000\n'
    (tmp_path / "bend.toml").write_text(case)
    run = launched(tmp_path, 3, "bend.toml", "--resolution", "coarse", "--closure", "sst", "--fresh", "-o", "out")
    assert run.returncode == 0 and run.stdout.count("Converged") == 1, run.stderr
    found = json.loads((tmp_path / "out/result.json").read_text())["quantities"]["loss_coefficient"]["value"]
    alone = solve_problem(Problem(Bend(1, 2, 90), 6e4, "sst", "coarse"))
    assert found == pytest.approx(measured(alone)["loss_coefficient"], rel=1e-3)


def test_bad_input_under_a_launcher_is_said_once_and_ends_every_rank(tmp_path):
    run = launched(tmp_path, 2, "absent.toml")
    assert run.returncode == 2 and run.stderr.count("error: ") == 1 and "absent.toml" in run.stderr
    assert "needs two ranks" in launched(tmp_path, 1, "absent.toml").stderr
