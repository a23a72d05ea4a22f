"""Draw the README's picture: python examples/picture.py"""

from pathlib import Path

from matplotlib.figure import Figure

import wcmgsa

PICTURE = Path(__file__).with_name("turnover.png")


def draw(path: Path) -> None:
    """Save the plot of the README's first example, with the printed result as the file's description."""
    result = wcmgsa.detect(wcmgsa.datasets.electrical_equipment())
    figure = Figure(figsize=(8.5, 2.8), layout="constrained")
    result.plot(figure.subplots())
    figure.savefig(path, dpi=100, metadata={"Description": str(result)})


if __name__ == "__main__":
    draw(PICTURE)
