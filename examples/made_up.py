"""Write the two made-up files that the guide "Your own data" reads: python examples/made_up.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from wcmgsa.study import arma_noise


def visitors() -> bytes:
    """A shop's daily visitors in thousands, as an awkward export. They rise by 28% on 14 March 2023."""
    days = pd.date_range("2022-01-01", "2023-12-31")
    logs = 1 + 0.5 * (days.day_of_week >= 5) + 0.25 * (days >= "2023-03-14")
    values = np.exp(logs + arma_noise(ar=[0.5], sigma=0.08)(np.random.default_rng(3), len(days)))
    values[[100, 101, 500]] = -999
    rows = [f"{day:%d.%m.%Y};" + f"{value:.2f}".replace(".", ",") for day, value in zip(days, values, strict=True)]
    lines = ["Besucherzählung", "Filiale Süd", "Datum;Gäste", *rows[::-1], "Summe;2561,3", ""]
    return "\r\n".join(lines).encode("cp1252")


def sales() -> bytes:
    """Monthly sales as a long table. Those of the shop South rise by 6 in January 2019."""
    months = pd.period_range("2015-01", periods=96, freq="M")
    rng = np.random.default_rng(0)
    rows = [
        f"{shop},{goods},{month},{50 + rng.normal() + 6 * (shop == 'South' and month.year >= 2019):.1f}"
        for shop in ("North", "South")
        for goods in ("food", "drink")
        for month in months
    ]
    return "\n".join(["shop,goods,month,sales", *rows, ""]).encode()


if __name__ == "__main__":
    Path(__file__).with_name("visitors.csv").write_bytes(visitors())
    Path(__file__).with_name("sales.csv").write_bytes(sales())
