"""Appendix D's snippets and tables, read from the page and run in the packages that they are written for."""

import re
import shutil
import subprocess
from pathlib import Path

import gstools as gs
import numpy as np
import pytest
from pykrige.ok import OrdinaryKriging
from scipy.spatial.transform import Rotation

import geostat_edu as ge

PAGE = (Path(__file__).parents[2] / "book/appendices/d-other-packages.md").read_text(encoding="utf-8")
# No two are alike and no angle is 45°, so that a swap cannot pass.
NUMBERS = {"s": 1.7, "a": 130, "nu": 1.3, "b": 0.02, "theta": 1.4, "phi": 25, "r": 0.4, "delta": 35, "v": 0.7}
SITES = np.random.default_rng(1).uniform(0, 200, (20, 3))
LAGS = SITES[1:] - SITES[0]


def rows(package):
    section = PAGE.split(f"\n### {package}\n")[1].split("\n#")[0]
    found = re.findall(r"^\| `(.+)` \| `(.+)` \|$", section, re.MULTILINE)
    assert len(found) == section.count("\n| ") - 1 > 0
    return found


def snippet(language, containing):
    blocks = re.findall(rf"^```{re.escape(language)}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
    (code,) = [block for block in blocks if containing in block]
    return code


def engine_model(text, **changes):
    return eval(text, {name: getattr(ge, name) for name in ge.__all__} | NUMBERS | changes)


def assert_pykrige_means(model, arguments):
    sites, targets, values = SITES[:12, :2], SITES[12:, :2], np.sin(SITES[:12, :2] / 90).sum(axis=1)
    names = {"OrdinaryKriging": OrdinaryKriging, "data": (*sites.T, values), **NUMBERS}
    theirs = eval(f"OrdinaryKriging(*data, {arguments})", names).execute("points", *targets.T)
    ours = ge.ordinary_kriging(sites, values, targets, model)
    np.testing.assert_allclose(theirs, [ours.estimate, ours.variance], rtol=1e-6)


@pytest.fixture
def example():
    """The names that a reader has after the engine's cell of the worked example."""
    names = {"ge": ge, "np": np}
    exec(snippet("{code-cell} python", "survey = ge.data.meuse()"), names)
    return names


@pytest.fixture(scope="module")
def as_read():
    names = {"ge": ge, "np": np}
    exec(re.search(r"^def as_read.*?\n\n\n", PAGE, re.MULTILINE | re.DOTALL)[0], names)
    return names["as_read"]


@pytest.mark.parametrize("package", ["gstools", "pykrige"])
def test_the_worked_example_gives_the_engines_numbers(example, package):
    exec(snippet("python", package), example)
    np.testing.assert_allclose(example["estimate"], example["result"].estimate, rtol=1e-9)
    np.testing.assert_allclose(example["variance"], example["result"].variance, rtol=1e-9)


def test_gstools_honours_a_datum_only_when_asked(example):
    example.update(x0=example["x"][0], y0=example["y"][0])
    exec(snippet("python", "gstools"), example)
    assert example["estimate"][0] == pytest.approx(example["z"][0])
    exec(snippet("python", "gstools").replace(", exact=True", ""), example)
    assert abs(example["estimate"][0] - example["z"][0]) > 1e-3


@pytest.mark.parametrize(
    ("slip", "right", "wrong"),
    [
        ("sill", '"psill"', '"sill"'),
        ("range", "3 * 300", "300"),
        ("angle", "90 - 30", "30"),
        ("ratio", "1 / 0.5", "0.5"),
    ],
)
def test_each_slip_is_what_pykrige_makes_of_the_untranslated_number(example, slip, right, wrong):
    exec(re.search(r"^slips = \{.*?^\}", PAGE, re.MULTILINE | re.DOTALL)[0], example)
    exec(snippet("python", "pykrige").replace(right, wrong), example)
    model = ge.Nugget(0.05) + example["slips"][slip]
    ours = ge.ordinary_kriging(example["survey"].sites, example["z"], [[example["x0"], example["y0"]]], model)
    np.testing.assert_allclose([example["estimate"], example["variance"]], [ours.estimate, ours.variance])


@pytest.mark.parametrize(("ours", "theirs"), rows("GSTools"))
def test_the_gstools_table(ours, theirs):
    model = eval(theirs, {"gs": gs, "np": np, "Rotation": Rotation, **NUMBERS})
    lags = LAGS[:, : model.dim]
    np.testing.assert_allclose(model.vario_spatial(lags.T), engine_model(ours).at_lags(lags), atol=1e-10)


@pytest.mark.parametrize(("ours", "theirs"), rows("PyKrige"))
def test_the_pykrige_table(ours, theirs):
    assert_pykrige_means(engine_model(ours), theirs)


@pytest.mark.parametrize("family", ["Spherical", "Exponential", "Gaussian"])
def test_the_explorer_draws_what_each_package_understands(as_read, family):
    readings = as_read(getattr(ge, family), 1, 300, 0.2)
    theirs = getattr(gs, family)(dim=2, var=1, len_scale=300, nugget=0.2)
    h = np.linspace(1, 1000, 20)
    np.testing.assert_allclose(theirs.variogram(h), readings["GSTools"](h))
    assert_pykrige_means(readings["PyKrige"], f'"{family.lower()}", [1, 300, 0.2]')


def test_the_remarks_under_the_tables():
    assert gs.Gaussian(len_scale=7).integral_scale == pytest.approx(7)
    assert gs.Exponential(len_scale=7).integral_scale == pytest.approx(7)
    assert gs.Matern(nu=21).correlation(1.0) == pytest.approx(np.exp(-1 / 4))
    hole = OrdinaryKriging(*SITES.T, "hole-effect", [1, 3, 0])
    u = np.linspace(0.1, 5, 9)
    np.testing.assert_allclose(
        1 - hole.variogram_function(hole.variogram_model_parameters, u), (1 - u) * np.exp(-u)
    )


def test_the_answer_to_the_pykrige_exercise():
    arguments = re.search(r"passes PyKrige `(.+?)`", PAGE)[1]
    answer = re.search(r"^`(ge\.Nugget.+?)`", PAGE, re.MULTILINE)[1]
    assert_pykrige_means(eval(answer, {"ge": ge}), arguments)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with gstat")
def test_the_gstat_example_and_table(example, tmp_path):
    cases = [(ours, theirs, engine_model(ours)) for ours, theirs in rows("gstat")]
    ((ours, theirs),) = [row for row in rows("gstat") if "delta" in row[0]]
    cases.append(("a negative dip", theirs.replace("delta", "360 - 20"), engine_model(ours, delta=-20)))
    ((ours, theirs),) = [row for row in rows("gstat") if "Zonal" in row[0] and "phi" in row[0]]
    cases.append(("a quarter turn past north", theirs.replace("phi", "300"), engine_model(ours, phi=300)))
    np.savetxt(tmp_path / "lags.txt", LAGS)
    script = [
        'if (!requireNamespace("gstat", quietly = TRUE)) quit(status = 77)',
        snippet("r", "krige"),
        'keep <- function(numbers) cat(sprintf("%.15g", numbers), "\\n", file = "out.txt", append = TRUE)',
        'keep(unlist(result[c("var1.pred", "var1.var")]))',
        *(f"{name} <- {number}" for name, number in NUMBERS.items()),
        'lags <- as.matrix(read.table("lags.txt"))',
        "at <- function(h, m) variogramLine(m, dist_vector = sqrt(sum(h^2)), dir = h / sqrt(sum(h^2)))$gamma",
    ]
    dimensions = [3 if "dip" in ours else 2 for ours, _, _ in cases]
    for (_, theirs, _), dimension in zip(cases, dimensions, strict=True):
        script.append(f"keep(apply(lags %*% diag(c(1, 1, {dimension - 2})), 1, at, {theirs}))")
    (tmp_path / "page.R").write_text("\n".join(script), encoding="utf-8")
    run = subprocess.run(["Rscript", "page.R"], cwd=tmp_path, capture_output=True, encoding="utf-8")
    if run.returncode == 77:
        pytest.skip("needs R with gstat")
    assert run.returncode == 0, run.stderr
    lines = (tmp_path / "out.txt").read_text(encoding="utf-8").splitlines()
    kriged, *gammas = [np.array(line.split(), dtype=float) for line in lines]
    np.testing.assert_allclose(kriged, [*example["result"].estimate, *example["result"].variance], rtol=1e-7)
    for (ours, _, model), dimension, gamma in zip(cases, dimensions, gammas, strict=True):
        np.testing.assert_allclose(gamma, model.at_lags(LAGS[:, :dimension]), atol=1e-6, err_msg=ours)
