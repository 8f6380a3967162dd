"""A tilted, turning disc in a cosmological box, and the ways in which codes would write it."""

import h5py
import numpy as np
from snapshot_files import hdf5

KPC, SUN, YEAR = 3.0856775814913673e21, 1.98841e33, 3.15576e7
A, H = 0.4, 0.7
SIDE, CENTER = 400.0, np.array([398.0, 120.0, 1.0])  # The disc lies across two faces.
SPIN, DRIFT, SPEED = np.array([2.0, -1.0, 2.0]) / 3, np.array([300.0, -100.0, 50.0]), 200


def galaxy(count=3000, seed=0):
    """{type: {array: values}} in kpc, Msun, km/s and K. The gas's temperature rises outwards."""
    random = np.random.default_rng(seed)
    first = np.array([1.0, 2.0, 0.0]) / 5**0.5
    frame = np.array([first, np.cross(SPIN, first), SPIN])
    radii, angles = random.gamma(2, 3, count), 2 * np.pi * random.random(count)
    outward = np.c_[np.cos(angles), np.sin(angles), np.zeros(count)]
    disc = radii[:, None] * outward + random.normal(0, 0.3, (count, 1)) * [0, 0, 1]
    temperatures, electrons = 1e4 * (1 + radii**2), 1.1 * random.random(count)
    weights = 4 / (1 + 3 * 0.76 + 4 * 0.76 * electrons) * 1.67262192e-24
    gas = {
        "Points": (CENTER + disc @ frame) % SIDE,
        "Velocity": DRIFT + SPEED * np.cross([0, 0, 1], outward) @ frame,
        "Mass": 1e6 * (1 + random.random(count)),
        "SmoothingLength": 0.8 * np.exp(np.minimum(radii, 20) / 9),
        "Density": 1e8 * np.exp(-radii / 3),
        "InternalEnergy": 1.5 * 1.380649e-16 * temperatures / weights / 1e10,
        "ElectronAbundance": electrons,
        "StarFormationRate": random.random(count),
    }
    halo = {
        "Points": (CENTER + random.normal(0, 30, (count, 3))) % SIDE,
        "Velocity": DRIFT + random.normal(0, 100, (count, 3)),
        "Mass": np.full(count, 2e7),
    }
    return {0: gas, 1: halo}, temperatures


# Of each array: its powers of a length, a mass and a velocity, and that of the scale factor in
# Gadget and in SWIFT.
POWERS = {
    "Points": (1, 0, 0, 1, 1),
    "SmoothingLength": (1, 0, 0, 1, 1),
    "Mass": (0, 1, 0, 0, 0),
    "Velocity": (0, 0, 1, 0.5, 0),
    "Density": (-3, 1, 0, -3, -3),
    "InternalEnergy": (0, 0, 2, 0, -2),
    "ElectronAbundance": (0, 0, 0, 0, 0),
    "StarFormationRate": (-1, 1, 1, 0, 0),
}
CODES = ["Gadget", "AREPO", "EAGLE", "GIZMO", "SWIFT", "SWIFT's header"]
DATASETS = {"Points": "Coordinates", "Mass": "Masses", "Velocity": "Velocities"}


def unit_of(code, array):
    """Its cgs factor, its powers of a and h, and the factor from that to physical units."""
    length, mass, velocity, a, swifts_a = POWERS[array]
    is_swift = code.startswith("SWIFT")
    megaparsecs = 1e3 if is_swift or code == "EAGLE" else 1
    a, h = (swifts_a, 0) if is_swift else (a, -length - mass)
    cgs = (megaparsecs * KPC) ** length * (1e10 * SUN) ** mass * 1e5**velocity
    physical = KPC**length * SUN**mass * 1e5**velocity
    if array == "StarFormationRate":
        physical = SUN / YEAR
        cgs = cgs if is_swift else physical
    return cgs, a, h, cgs * A**a * H**h / physical


def attributes_of(code, array):
    cgs, a, h, _ = unit_of(code, array)
    length, mass, velocity, *_ = POWERS[array]
    return {
        "AREPO": {"to_cgs": cgs * any(POWERS[array]), "a_scaling": a, "h_scaling": h}
        | {"length_scaling": length, "mass_scaling": mass, "velocity_scaling": velocity},
        "EAGLE": {"CGSConversionFactor": cgs, "aexp-scale-exponent": a, "h-scale-exponent": h},
        "SWIFT": {"Conversion factor to CGS (not including cosmological corrections)": [cgs]}
        | {"a-scale exponent": [a], "h-scale exponent": [h], "U_T exponent": [0]}
        | {
            "U_L exponent": [length + velocity],
            "U_M exponent": [mass],
            "U_t exponent": [-velocity],
        },
    }.get(code, {})


def write_galaxy(path, code="AREPO", types=None, real="f8", **header):
    types = types or galaxy()[0]
    length, mass = (unit_of(code, array)[0] for array in ("Points", "Mass"))
    given = {"Time": A, "Redshift": 1 / A - 1, "BoxSize": SIDE / unit_of(code, "Points")[3]}
    given["MassTable"] = [0, 2e7 / unit_of(code, "Mass")[3], 0, 0, 0, 0]
    groups = {"Header": given, "Parameters": {"PeriodicBoundariesOn": 1}}
    if code.startswith("SWIFT"):
        groups["Cosmology"] = {"h": [H], "Omega_m": [0.3], "Cosmological run": [1]}
        groups["HydroScheme"] = {"Kernel gamma": [1.0]}
        groups["Units"] = {"Unit length in cgs (U_L)": [length], "Unit mass in cgs (U_M)": [mass]}
        groups["Units"]["Unit time in cgs (U_t)"] = [length / 1e5]
    else:
        given |= {"HubbleParam": H, "Omega0": 0.3}
    if code == "GIZMO":
        given |= {"UnitLength_In_CGS": length / H, "UnitMass_In_CGS": mass / H}
        given["UnitVelocity_In_CGS"] = 1e5
    elif code == "Gadget":
        groups["Parameters"] |= {"UnitLength_in_cm": length, "UnitMass_in_g": mass}
        groups["Parameters"]["UnitVelocity_in_cm_per_s"] = 1e5
    groups["Header"] = {name: x for name, x in (given | header).items() if x is not None}
    stored = {
        number: {name: (x / unit_of(code, name)[3]).astype(real) for name, x in arrays.items()}
        for number, arrays in types.items()
    }
    hdf5(path, stored, groups)
    with h5py.File(path, "a") as file:
        for number, arrays in types.items():
            for name in arrays:
                if dataset := file.get(f"PartType{number}/{DATASETS.get(name, name)}"):
                    dataset.attrs.update(attributes_of(code, name))
    return str(path)
