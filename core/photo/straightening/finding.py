"""From a sketch to the map that straightens its photo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Field, Planes
from ..pattern import Pattern
from .lattice import Cell, amplitudes, clearest_orders, explains, find_basis, reciprocal, squared_up
from .phase import Phase, follow
from .rows import Profile, cross_joint_lean, find_joints, sharpest_normal
from .sketch import Sketch, centred, dot, in_perspective
from .slant import find_slant
from .spectrum import find_tilt, find_waves

_WORTH_SEARCHING, _PROMINENT = 14, 20  # a wave over the spectrum around it; noise reaches about 10
_COHERENT = 0.8
_MOST_ROW_BEND = 0.35  # in rows, as a root mean square; stripes that wander more are no rows
_LEAST_TRUST = 0.4
_FEWEST_ROWS, _FEWEST_MARKED_ROWS = 4.5, 2.5
_LEVEL = 0.12  # radians
_AS_GOOD = 0.96  # a straight lattice that explains this much of what a bent one does is taken instead


@dataclass(frozen=True)
class Rectification:
    """In the sketch's pixels, with places from its middle."""

    to_photo: Callable[[Field], Field]  # from straight places
    holds: Callable[[Field], Array]  # at which straight places the map is sure
    pattern: Pattern | None
    name: str  # of what was found


def _everywhere(places: Field) -> Array:
    return np.ones(places.shape, bool)


def _untilted(sketch: Sketch, tilt: complex) -> Sketch:
    larger = tuple(int(1.2 * side) for side in sketch.shape)
    return sketch.at(in_perspective(centred(larger), tilt)) if tilt else sketch


def _inverse(forward: Callable[[Field], Field], linear: Callable[[Field], Field]) -> Callable[[Field], Field]:
    """Of a map that is nearly linear, given the inverse of its linear part."""

    def inverse(straight: Field) -> Field:
        places = linear(straight)
        for _ in range(7):
            places = places + 0.9 * linear(straight - forward(places))
        return places

    return inverse


def _linear_inverse(first: complex, second: complex) -> Callable[[Field], Field]:
    """Of the map that takes a step across to `first` and a step down to `second`."""
    area = (first.conjugate() * second).imag
    return lambda places: ((places.conjugate() * second).imag + 1j * (first.conjugate() * places).imag) / area


def _bent(
    forward: Callable[[Field], Field],
    linear: Callable[[Field], Field],
    phases: list[Phase],
    tilt: complex,
    pattern: Pattern,
    name: str,
) -> Rectification:
    start = complex(forward(np.zeros(1, np.complex64))[0])
    inverse = _inverse(lambda places: forward(places) - start, linear)

    def holds(straight: Field) -> Array:
        places = inverse(straight)
        trusts = [np.ones(places.shape), *(phase.trust_at(places) for phase in phases)]
        return np.min(trusts, 0) > _LEAST_TRUST

    return Rectification(lambda straight: in_perspective(inverse(straight), tilt), holds, pattern, name)


def _from_cell(waves: Sequence[complex], cell: Cell) -> Callable[[Field], Field]:
    """The linear map from the level cell to the lattice with these waves."""
    across = cell.basis[0] * waves[0].real + cell.basis[1] * waves[1].real
    down = cell.basis[0] * waves[0].imag + cell.basis[1] * waves[1].imag
    return _linear_inverse(across, down)


def _unbent(waves: tuple[complex, complex], cell: Cell, tilt: complex) -> Rectification:
    linear, pattern = _from_cell(waves, cell), Pattern(cell.sides, cell.basis)
    return Rectification(
        lambda straight: in_perspective(linear(straight), tilt), _everywhere, pattern, "pattern"
    )


def _basis(sketch: Sketch) -> tuple[complex, complex] | None:
    """Thin joints miss each other in a wrinkled pattern, so smaller copies get a try too."""
    for zoom in (1, 2, 4):
        if basis := find_basis(sketch):
            return basis[0] * zoom, basis[1] * zoom
        sketch = sketch.halved
    return None


def _lattice(flat: Sketch, tilt: complex) -> Rectification | None:
    basis = _basis(flat)
    if basis is None:
        return None
    orders, waves = clearest_orders(flat, basis), reciprocal(basis)
    if not round(np.linalg.det(orders)):
        return None
    phases = [follow(flat, m * waves[0] + n * waves[1], abs(basis[1]), flat.middle) for m, n in orders]
    if min(phase.coherence for phase in phases) < _COHERENT:
        return None
    to_cells = np.linalg.inv(orders)

    def cells(places: Field) -> Array:
        return np.tensordot(to_cells, [phase.at(places) for phase in phases], 1)

    first, second = cells(centred(flat.shape))
    strengths = amplitudes(flat, (first, second))
    if not explains(strengths, float((flat.detail**2).sum() / flat.weight.sum())):
        return None
    # The phases give the basis more exactly than the autocorrelation did.
    seen = flat.weight > 0.5
    slopes = [complex(*(part[seen].mean() for part in np.gradient(phase)[::-1])) for phase in (first, second)]
    cell = squared_up(reciprocal((slopes[0], slopes[1])), strengths)

    plain = amplitudes(flat, (dot(waves[0], centred(flat.shape)), dot(waves[1], centred(flat.shape))))
    if (plain**2).sum() > _AS_GOOD * (strengths**2).sum():
        return _unbent(waves, squared_up(basis, plain), tilt)

    def forward(places: Field) -> Field:
        return np.tensordot(cell.basis, cells(places), 1)

    return _bent(forward, _from_cell(slopes, cell), phases, tilt, Pattern(cell.sides, cell.basis), "pattern")


def _turn_to_axis(normal: complex) -> tuple[complex, bool]:
    """The rows' normal, pointing down or right, and whether the rows stand upright."""
    is_upright = abs(normal.real) > abs(normal.imag)
    return normal * np.sign(normal.real if is_upright else normal.imag), is_upright


def _levelled(flat: Sketch, normal: complex) -> Sketch:
    """With its rows level."""
    shape = flat.shape[::-1] if abs(normal.real) > abs(normal.imag) else flat.shape
    return flat.at(centred(shape) * np.complex64(normal / 1j))


def _even_rows(
    flat: Sketch, tilt: complex, wave: complex, fewest: float = _FEWEST_ROWS
) -> Rectification | None:
    normal, is_upright = _turn_to_axis(sharpest_normal(flat, wave))
    period = Profile.of(flat, normal).period(fewest)
    if period is None:
        return None
    order = max(1, round(abs(wave) * period))
    period = order / abs(wave)
    order = order if order <= 2 else 1
    phase = follow(flat, normal * order / period, 2 * period, flat.middle)
    if phase.coherence < _COHERENT or phase.departure[phase.trust > 0.5].std() > _MOST_ROW_BEND * order:
        return None
    along = normal / 1j - cross_joint_lean(_levelled(flat, normal).detail) * normal
    turn = -1j if is_upright else 1

    def forward(places: Field) -> Field:
        return turn * (dot(along, places) + 1j * phase.at(places) * period / order)

    linear = _linear_inverse(turn * complex(along.real, normal.real), turn * complex(along.imag, normal.imag))
    return _bent(forward, linear, [], tilt, Pattern((0, period) if is_upright else (period, 0)), "rows")


def _jointed(joints: Array, is_upright: bool, is_planks: bool) -> Pattern:
    span = joints[-1] - joints[0]
    return Pattern((0, span) if is_upright else (span, 0), None, tuple(joints.tolist()), is_planks)


def _uneven_rows(sketch: Sketch, tilt: complex, wave: complex) -> Rectification | None:
    """Their widths say nothing of the slant, so only the tilt along them is taken."""
    along = 1j * wave / abs(wave)
    tilt = along * (tilt * along.conjugate()).real
    flat = _untilted(sketch, tilt)
    normal, is_upright = _turn_to_axis(sharpest_normal(flat, wave))
    level = _levelled(flat, normal)
    joints = find_joints(level) - (level.shape[0] - 1) / 2
    if not len(joints):
        return None
    turn = np.complex64(normal if is_upright else normal / 1j)
    pattern = _jointed(joints, is_upright, is_planks=True)
    return Rectification(lambda straight: in_perspective(straight * turn, tilt), _everywhere, pattern, "rows")


def _with_joints(rows: Rectification, sketch: Sketch) -> Rectification:
    """So few rows fix their period too roughly, and are kept joint by joint instead."""
    assert rows.pattern
    is_upright = bool(rows.pattern.row_axis)
    straight = sketch.at(rows.to_photo(centred(sketch.shape)))
    profile = Profile.of(straight, 1 if is_upright else 1j)
    joints = profile.joints(max(rows.pattern.cell)) - (len(profile.values) - 1) / 2
    if len(joints) < 2:
        return rows
    return replace(rows, pattern=_jointed(joints, is_upright, is_planks=False))


def find_level_rows(sketch: Sketch) -> Rectification | None:
    """In a photo that the artist has roughly straightened, where a few rows are evidence enough."""
    for wave in find_waves(sketch, 0, count=3):
        is_level = abs(np.angle(wave.vector**4)) < 4 * _LEVEL
        if is_level and (rows := _even_rows(sketch, 0j, wave.vector, _FEWEST_MARKED_ROWS)):
            return _with_joints(rows, sketch)
    return None


def find_by_pattern(sketch: Sketch, may_tilt: bool) -> Rectification | None:
    untilted_waves = find_waves(sketch, 0)
    waves = find_waves(sketch, 0, is_small=True) + untilted_waves
    has_wave = max((wave.prominence for wave in waves), default=0) > _WORTH_SEARCHING
    if not has_wave and not find_basis(sketch.halved):  # a print of few repeats has no wave that stands out
        return None
    tilt = find_tilt(sketch) if may_tilt else 0j
    flat = _untilted(sketch, tilt)
    if lattice := _lattice(flat, tilt):
        return lattice
    waves = find_waves(sketch, tilt) if tilt else untilted_waves
    prominent = [wave.vector for wave in waves if wave.prominence > _PROMINENT]
    if not prominent:
        return None
    return _even_rows(flat, tilt, prominent[0]) or _uneven_rows(sketch, tilt, prominent[0])


def find_by_slant(colors: Planes, sketch: Sketch) -> Rectification | None:
    """For a surface without a pattern. None if it was taken square on."""
    tilt = find_slant(colors, sketch)
    if not tilt:
        return None
    return Rectification(lambda straight: in_perspective(straight, tilt), _everywhere, None, "slant")
