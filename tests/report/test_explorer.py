"""The explorer in a browser, against `calc`."""

import html
import json
import re
from dataclasses import replace

import pytest
from browser import colourful_share, open_page

from cfdcheck import Bend, Case, Coil, calc
from cfdcheck.kinds.bend import atlas as bends
from cfdcheck.verify.outcome import gaps_to_bar
from cfdcheck.verify.verdict import in_words, off_by

# It works the controls as a reader does, and notes what the page shows after each move.
READER = """<script>
const set = (control, value) => { control.value = value; control.dispatchEvent(new Event("input", { bubbles: true })); };
const seen = MOVES.map(([title, along, stops]) => {
  set(document.getElementById("geometry"), title);
  set(document.getElementById("along"), along);
  document.querySelectorAll("input[type=range]").forEach((slider, axis) => set(slider, stops[axis]));
  const rows = [...document.querySelectorAll("#formulas tr")];
  return {
    sliders: [...document.querySelectorAll("output")].map(each => each.textContent),
    answer: document.getElementById("answer").textContent,
    rows: Object.fromEntries(rows.map(row => [row.dataset.name, [...row.cells].slice(1).map(each => each.textContent)])),
    band: document.getElementById("band").getBBox().height,
    broken: /NaN|undefined|Infinity/.test(document.querySelector("main").innerHTML),
  };
});
document.body.appendChild(Object.assign(document.createElement("pre"), { id: "seen", hidden: true })).textContent = JSON.stringify(seen);
</script>"""  # noqa: E501
RADIUS = "Radius over diameter, R/D"
MOVES = [
    (("Developed coil", RADIUS, [1, 0, 0]), Coil(0.05, "4 D"), 1e4),
    (("Developed coil", "Relative roughness", [8, 3, 2]), Coil(0.05, "20 D", roughness=5e-6), 1e5),
    (("Bend", "Angle", [0, 2, 1, 1]), Bend(0.05, "0.75 D", 180, roughness=1e-4), 1e6),
    (("Bend", "Reynolds number", [2, 0, 0, 0]), Bend(0.05, "10 D", 15), 1e4),
    (("Bend", RADIUS, [1, 1, 0, 0]), Bend(0.05, "1.5 D", 90), 1e4),
]


def test_the_sliders_show_what_calc_gives(cli, made_up_atlas, tmp_path, monkeypatch):
    [design], stops = bends.DESIGNS, [(0.75, 1.5, 10), (15, 90, 180), (1e4, 1e6), (0, 0.002)]
    fewer = tuple(replace(axis, stops=own) for axis, own in zip(design.axes, stops, strict=True))
    monkeypatch.setattr(bends, "DESIGNS", (replace(design, axes=fewer),))
    page = tmp_path / "explorer.html"
    assert cli("explore", "-o", page, "--diameter", "50 mm").status == 0
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"\b(src|href)=|@import", text)

    reader = READER.replace("MOVES", json.dumps([move for move, *_ in MOVES]))
    page.write_text(text.replace("</body>", reader + "</body>"), encoding="utf-8")
    document, picture, console = open_page(page, tmp_path)
    assert console == [] and colourful_share(picture) > 0.005
    seen = json.loads(html.unescape(re.search(r'<pre id="seen"[^>]*>(.*?)</pre>', document)[1]))
    assert seen[-1]["sliders"] == ["1.5", "90°", "10,000", "0"]
    assert "laminar" in seen[0]["answer"]
    for shown, (_, shape, reynolds) in zip(seen, MOVES, strict=True):
        found = calc(Case(shape, reynolds=reynolds, density=1000, kinematic_viscosity=1e-6))
        assert shown["band"] > 1 and not shown["broken"]
        first = "loss_coefficient" if isinstance(shape, Bend) else "friction_ratio"
        in_range = {name for name, each in found.models.items() if each.quantity == first and each.in_range}
        assert shown["rows"] and "schmidt_laminar" not in shown["rows"]
        assert in_range <= shown["rows"].keys() or not found.cfd
        if cfd := next(iter(found.cfd.values()), None):
            value, bar = map(float, re.match(r"CFD: ([\d.]+) ± ([\d.]+)", shown["answer"]).groups())
            assert value == pytest.approx(cfd.value, rel=6e-4) and bar == pytest.approx(cfd.uncertainty, rel=0.05)
        for name, (value, error, verdict) in shown["rows"].items():
            if value == "none":
                assert name in found.without_value
                continue
            model = found.models[name]
            assert float(value) == pytest.approx(model.value, rel=6e-4)
            gaps = cfd and cfd.uncertainty > cfd.value and gaps_to_bar((model.value,), cfd.value, cfd.uncertainty)
            assert error == (off_by(gaps) if gaps else in_words(model.error) if cfd else "")
            assert verdict == (model.verdict or "") + " out of range" * (not model.in_range)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["-o", "case.toml"], "must end in .html"), (["--diameter", "3 bar"], "diameter"), ([], "holds no table")],
)
def test_refusals(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CFDCHECK_ATLAS", str(tmp_path))
    run = cli("explore", *arguments)
    assert run.status == 2 and message in run.err and not list(tmp_path.iterdir())
