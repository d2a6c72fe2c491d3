"""Run the Python blocks of docs/tutorial.md, and rewrite their printed output and their pictures.

The README's picture is drawn again too.
"""

import io
import re
import shutil
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib

from avobench.analysis import plot_estimates
from avobench.experiments import model_case
from avobench.inversion import Background, Coupled, Joint, Prestack, TwoStep

PAGE = Path(__file__).resolve().with_name("tutorial.md")
PICTURES = PAGE.parent / "images/tutorial"
BLOCK_AND_OUTPUT = re.compile(r"(```python\n(.*?)```\n)(?:\n```text\n.*?```\n)?", re.DOTALL)


def with_fresh_output(text: str) -> str:
    """Run a page's blocks in order, and return the page with what each prints under it."""
    names: dict[str, object] = {}

    def rerun(block: re.Match[str]) -> str:
        with redirect_stdout(io.StringIO()) as printed:
            exec(block[2], names)
        lines = "".join(f"{line.rstrip()}\n" for line in printed.getvalue().splitlines())
        return block[1] + (f"\n```text\n{lines}```\n" if lines else "")

    return BLOCK_AND_OUTPUT.sub(rerun, text)


def draw_readme_picture() -> None:
    case = model_case({"registration.shift_ms": 12, "registration.wobble_ms": 6, "realisations": 1})
    backends = {
        "background": Background,
        "two_step": TwoStep,
        "prestack": Prestack,
        "joint": Joint,
        "coupled": Coupled,
    }
    estimates = {
        name: backend().invert(case.survey.select({"realisation": 0})) for name, backend in backends.items()
    }
    plot_estimates(estimates, case.reference).savefig(PICTURES.parent / "vp_vs.png", dpi=170)


def main() -> None:
    matplotlib.use("agg")
    matplotlib.rcParams["savefig.dpi"] = 250
    draw_readme_picture()
    PICTURES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, chdir(folder):
        PAGE.write_text(with_fresh_output(PAGE.read_text("utf-8")), "utf-8")
        for picture in Path().glob("*.png"):
            shutil.copyfile(picture, PICTURES / picture.name)


if __name__ == "__main__":
    main()
