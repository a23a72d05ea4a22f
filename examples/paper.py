"""Find the paper's changes in London's air and Central England's temperature. The data are downloaded once."""

import numpy as np

import wcmgsa

air = wcmgsa.datasets.london().dropna()
holidays = wcmgsa.datasets.bank_holidays()
for gas in air:
    x = wcmgsa.seasonal_adjust(np.sqrt(air[gas]), month=True, weekday=True, holidays=holidays, train=("2004", "2010"))
    print(gas, *wcmgsa.wcm_gsa(x, n_models=10).last_before.strftime("%Y-%m-%d"))

for name, x in wcmgsa.datasets.hadcet().items():
    print(name, *wcmgsa.wcm_gsa(x, p_max=5, min_spacing=10).last_before)
