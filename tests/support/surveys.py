"""Synthetic joint surveys, drawn without the code under test."""

import numpy as np


def pole(dip_direction, dip):
    towards, dip = np.radians(dip_direction), np.radians(dip)
    return np.stack([np.sin(dip) * np.sin(towards), np.sin(dip) * np.cos(towards), np.cos(dip)], -1)


def fisher_poles(sets, seed):
    """Upward poles of sets given as (dip direction, dip, K, count), and each pole's set."""
    random, drawn = np.random.default_rng(seed), []
    for direction, dip, k, count in sets:
        cosine = 1 + np.log1p(random.random(count) * np.expm1(-2 * k)) / k
        sine, turn = np.sqrt(1 - cosine**2), random.uniform(0, 2 * np.pi, count)
        frame = [pole(direction, dip + 90), pole(direction + 90, 90), pole(direction, dip)]
        drawn.append(np.column_stack([sine * np.cos(turn), sine * np.sin(turn), cosine]) @ frame)
    poles = np.vstack(drawn)
    return poles * np.sign(poles[:, 2:]), np.repeat(range(len(sets)), [each[3] for each in sets])


def as_text(poles):
    dips = np.degrees(np.arccos(poles[:, 2]))
    directions = np.degrees(np.arctan2(poles[:, 0], poles[:, 1])) % 360
    rows = (f"{dip:.2f},{direction:.2f}\n" for dip, direction in zip(dips, directions, strict=True))
    return "dip,dip direction\n" + "".join(rows)
