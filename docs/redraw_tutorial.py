"""Run the Python blocks of docs/tutorial.md, and rewrite their printed output and their pictures."""

import io
import re
import shutil
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib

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


def main() -> None:
    matplotlib.use("agg")
    matplotlib.rcParams["savefig.dpi"] = 130
    PICTURES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, chdir(folder):
        PAGE.write_text(with_fresh_output(PAGE.read_text("utf-8")), "utf-8")
        for picture in Path().glob("*.png"):
            shutil.copyfile(picture, PICTURES / picture.name)


if __name__ == "__main__":
    main()
