"""Ships as they were towed in waves: their hulls, loadings and measurements."""

from dataclasses import dataclass
from functools import cache

import numpy as np

import impulsea
from impulsea.meshing.shapes import WIGLEY_FORMS, grid_panels, wigley
from impulsea_common.geometry.hydrostatics import hydrostatics
from verify.peers import capytaine_results
from verify.reference import REFERENCE, table
from verify.ships import GRAVITY, SHIPS, under_water

DENSITY = 1025.0


def ship_table(name, **wanted):
    return table(f"../ships/{name}.csv", **wanted)


def wigley_surface():
    """Wigley III, 3 m long, with upright topsides to the tested model's depth of 0.25 m."""
    along = np.linspace(0, 1, 61)[:, None]
    breadth = 0.15 * (1 - along**2) * (1 + 0.2 * along**2)
    topsides = grid_panels(1.5 * along, breadth, np.array([0.0625, 0]))
    hull = wigley(WIGLEY_FORMS["III"], 3.0, 60, 30)
    return impulsea.Mesh(np.concatenate([hull, topsides]), symmetry="xy")


@cache
def _mesh(name, panels):
    if name in SHIPS:
        return SHIPS[name].mesh(panels)
    if name == "Wigley III":
        return wigley_surface().repanel(panels)
    options = {"draft": 9.5, "x_aft": True, "freeboard": True, "panels": (100, 24)}
    offsets = REFERENCE / "tables" / "s175_offsets.csv"
    return impulsea.generate_mesh("offsets", table=offsets, **options).repanel(panels)


@dataclass(frozen=True)
class Towed:
    """`height` is that of the centre of gravity over the waterline, and `radius` is over L."""

    name: str
    froude: float
    length: float
    beam: float
    height: float
    radius: float

    def __str__(self):
        return f"{self.name}, Fn {self.froude:g}"

    @property
    def speed(self):
        return self.froude * np.sqrt(GRAVITY * self.length)

    def mesh(self, panels=1200):
        return _mesh(self.name, panels)

    def solve(self, panels=1200, modes=("heave", "pitch"), **options):
        return impulsea.solve(self.mesh(panels), speed=self.speed, modes=modes, **options)

    def loading(self, **options):
        radii = (0.39 * self.beam, self.radius * self.length, self.radius * self.length)
        return impulsea.Loading(centre_of_gravity=self.height, radii_of_gyration=radii, **options)

    def frequencies(self, lengths):
        return np.sqrt(2 * np.pi * GRAVITY / (self.length * np.asarray(lengths)))

    @property
    def lever(self):
        """How far G is ahead of the origin."""
        return hydrostatics(under_water(self.mesh())).centre_of_buoyancy[0]

    def scaled(self, heave, pitch, lengths):
        """Amplitudes from those about the origin: heave at G, and pitch over the wave's slope."""
        return np.abs([heave - self.lever * pitch, pitch * self.length * lengths / (2 * np.pi)])

    def responses(self, model, lengths, heading=180, drift=False):
        """Heave, pitch and, with `drift`, the added resistance over rho g a^2 B^2 / L."""
        lengths = np.asarray(lengths, float)
        results = model.responses(self.frequencies(lengths), self.loading(), drift=drift)
        raos = (results["rao"].sel(heading=heading, mode=m).values for m in ("heave", "pitch"))
        curves = list(self.scaled(*raos, lengths))
        if drift:
            unit = DENSITY * GRAVITY * self.beam**2 / self.length
            curves.append(results["added_resistance"].sel(heading=heading).values / unit)
        return np.array(curves)

    def by_capytaine(self, lengths, heading=180, modes=(3, 5), panels=800):
        """Heave and pitch, from its coefficients and our own equation of motion."""
        hull, speed = under_water(self.mesh(panels)), self.speed / np.sqrt(GRAVITY)
        lengths = np.asarray(lengths, float)
        own, rows = self.frequencies(lengths) / np.sqrt(GRAVITY), np.array(modes) - 1
        options = {"speed": speed, "heading": heading, "method": "indirect"}
        added, damping, forces = capytaine_results(
            hull.sector.vertices, hull.symmetry, own, modes, **options
        )
        statics = hydrostatics(hull)
        x, z = statics.centre_of_buoyancy[0], self.height
        # The velocity of G along x and z, and the rate of pitch times the radius.
        at_g = np.array(
            [[1, 0, 0, 0, z, 0], [0, 0, 1, 0, -x, 0], [0, 0, 0, 0, self.radius * self.length, 0]]
        )[:, rows]
        restoring = statics.restoring(statics.volume, np.array([x, 0, z]))[np.ix_(rows, rows)]
        met = np.abs(own - own**2 * speed * np.cos(np.radians(heading)))[:, None, None]
        impedance = restoring + 1j * met * damping
        impedance -= met**2 * (statics.volume * at_g.T @ at_g + added)
        motions = np.linalg.solve(impedance, forces[..., None])[..., 0]
        return self.scaled(motions[:, -2], motions[:, -1], lengths)

    def _measured(self):
        if self.name == "KCS":
            rows = [
                ship_table("kcs/t2015_case2_10_head_waves", quantity=q) for q in ("heave", "pitch")
            ]
            forces = ship_table("kcs/t2015_case2_10_added_resistance_derived")
            return [*((r["lambda_L"], r["a1"]) for r in rows), (forces["lambda_L"], forces["Raw"])]
        if self.name == "KVLCC2":
            rows = [
                ship_table("kvlcc2/lee2013_head_waves_fn0142", quantity=q)
                for q in ("heave", "pitch", "Raw")
            ]
            return [(r["lambda_L"], r["value"]) for r in rows]
        if self.name == "S-175":
            rows = [
                table("s175_ittc_motions_fn0275.csv", quantity=q, heading_deg=180.0)
                for q in ("heave", "pitch")
            ]
            return [(2 * np.pi / r["omega_sqrt_L_g"] ** 2, r["observed"]) for r in rows]
        if self.name == "Wigley III":
            rows = table("journee1992_wigley_motions_added_resistance.csv", Fn=self.froude)
            values = rows["heave"], rows["pitch"] * rows["lambda_L"], rows["Raw"]
            return [(rows["lambda_L"], each) for each in values]
        rows = ship_table("delft372/head_motions", Fn=self.froude)
        return [(rows["lambda_L"], rows[name]) for name in ("heave", "pitch")]

    def measured(self):
        """Wavelengths over L and values, in head seas: heave, pitch, and any added resistance."""
        kept = []
        for index, (lengths, values) in enumerate(self._measured()):
            chosen = np.isfinite(values) & (lengths >= (0.5 if index < 2 else 0))
            kept.append((lengths[chosen], values[chosen]))
        return kept

    def errors(self, predict):
        """Rms, of the curves that `predict` gives; the resistance's is over its peak."""
        measured = self.measured()
        lengths = np.unique(np.concatenate([own for own, _ in measured]))
        errors = []
        for index, (curve, (own, values)) in enumerate(
            zip(predict(lengths), measured, strict=False)
        ):
            gaps = curve[np.searchsorted(lengths, own)] - values
            errors.append(np.sqrt(np.mean(gaps**2)) / (values.max() if index == 2 else 1))
        return np.array(errors)


def _towed(name, froude):
    ship = SHIPS[name]
    return Towed(name, froude, ship.length, ship.beam, ship.kg - ship.draft, ship.pitch_radius)


KCS, KVLCC2 = _towed("KCS", 0.261), _towed("KVLCC2", 0.142)
S175 = Towed("S-175", 0.275, 175, 25.4, 0.05, 0.24)
DELFT = [_towed("Delft 372", froude) for froude in (0.3, 0.45, 0.6, 0.75)]
WIGLEY = [Towed("Wigley III", froude, 3, 0.3, 0.17 - 0.1875, 0.25) for froude in (0.2, 0.3, 0.4)]
