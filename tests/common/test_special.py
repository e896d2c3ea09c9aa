"""Our special functions against scipy's."""

import numpy as np
from scipy import special

from impulsea_common.special import faddeeva, hankels, modified_bessels

ORDERS = np.arange(2)[:, None, None]


def test_hankel_functions():
    x = np.array([np.geomspace(1e-9, 1e4, 3000), np.linspace(0.01, 30, 3000)])
    assert np.allclose(hankels(x), special.hankel2(ORDERS, x), rtol=1e-10, atol=1e-10)
    # The first kind keeps its own digits, where it is small beside the second.
    assert np.allclose(hankels(x[0, :900]).real[1], special.j1(x[0, :900]), rtol=1e-13, atol=0)


def test_modified_bessel_functions():
    x = np.geomspace(0.15, 900, 3000).reshape(2, -1)
    assert np.allclose(modified_bessels(x), special.kv(ORDERS, x), rtol=1e-10, atol=1e-12)


def test_faddeeva_function():
    z = np.outer(np.geomspace(1e-6, 1e6, 300), np.exp(1j * np.linspace(0, np.pi, 31))).T
    assert np.allclose(faddeeva(z), special.wofz(z), rtol=1e-13, atol=0)
