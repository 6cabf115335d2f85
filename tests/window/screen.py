"""Reading Blender's window as a user does: its pixels, and the words in them."""

import importlib
import os
from functools import cache
from pathlib import Path

import blf
import bpy
import gpu
import numpy as np
from bl_ext.user_default.texloom.core.transforms.fourier import fast_length
from bl_ext.user_default.texloom.core.transforms.masks import window_sums
from mathutils import Matrix

SHOTS = Path(os.environ["SHOTS"])
_LINE, _BASELINE = 15, 4  # pixels
_LETTER = 7  # pixels
# Whole words agree with their picture by more than this, and so does each letter by more than the second.
_SAME_WORDS, _SAME_LETTER = 0.85, 0.6


def module(name):
    return importlib.import_module(f"bl_ext.user_default.texloom.addon.{name}")


def window():
    return bpy.context.window_manager.windows[0]


def pixels(box=None):
    """Top row first. They come from Xvfb, since Blender's screenshots are black without a graphics card."""
    left, bottom, width, height = box or (0, 0, window().width, window().height)
    whole = np.memmap(SHOTS / "Xvfb_screen0", mode="r")[-4 * window().width * window().height :]
    upward = whole.reshape(window().height, window().width, 4)[::-1]
    return upward[bottom : bottom + height, left : left + width, 2::-1][::-1] / np.float32(255)


def save_screen(name):
    (SHOTS / f"{name}.png").write_bytes(module("files.png").encode_png(pixels(), 8))


@cache
def _lettering(text):
    """Return the text as Blender draws it, top row first."""
    preferences = bpy.context.preferences
    blf.size(0, preferences.ui_styles[0].widget.points * preferences.system.ui_scale)
    width = int(blf.dimensions(0, text)[0]) + 1
    surface = gpu.types.GPUOffScreen(width, _LINE)
    with surface.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
        buffer = gpu.state.active_framebuffer_get()
        buffer.clear(color=(0, 0, 0, 1))
        gpu.matrix.load_identity()
        scale = Matrix.Diagonal((2 / width, 2 / _LINE, 1, 1))
        gpu.matrix.load_projection_matrix(Matrix.Translation((-1, -1, 0)) @ scale)
        blf.disable(0, blf.CLIPPING | blf.SHADOW | blf.ROTATION)
        blf.color(0, 1, 1, 1, 1)
        blf.position(0, 0, _BASELINE, 0)
        blf.draw(0, text)
        drawn = np.array(buffer.read_color(0, 0, width, _LINE, 4, 0, "UBYTE").to_list())
    surface.free()
    return drawn[::-1, :, 0] / 255


def _agreement(first, second):
    return (first * second).sum() / np.sqrt((first**2).sum() * (second**2).sum() + 1e-9)


def _has_every_letter(part, wanted):
    letters = (np.s_[:, start : start + _LETTER] for start in range(0, max(1, wanted.shape[1] - _LETTER + 1)))
    inked = (one for one in letters if (wanted[one] ** 2).sum() > 0.5)
    return all(_agreement(part[one], wanted[one]) > _SAME_LETTER for one in inked)


def places_of(text, box=None):
    """Return the middle of each place that shows all of this text, from the top down, as (x, y) with y up.

    Only changes from row to row are compared, so that neither a button's colour nor a slider's bar counts.
    """
    left, bottom, _, height = box or (0, 0, window().width, window().height)
    shown = np.diff(pixels(box).sum(2) / 3, axis=0)
    wanted = np.diff(_lettering(text), axis=0)
    rows, columns = wanted.shape
    energies = window_sums(shown.astype(float) ** 2, wanted.shape).clip(1e-3) * (wanted**2).sum()
    shape = [fast_length(side) for side in shown.shape]
    spectrum = np.fft.rfft2(shown, shape) * np.fft.rfft2(wanted.astype(np.float32), shape).conj()
    products = np.fft.irfft2(spectrum, shape)[: len(energies), : energies.shape[1]]
    found = []
    for y, x in np.argwhere(products / np.sqrt(energies) > _SAME_WORDS):
        place = left + x + columns // 2, bottom + height - y - rows // 2
        is_new = all(abs(place[0] - one[0]) + abs(place[1] - one[1]) > 4 for one in found)
        if is_new and _has_every_letter(shown[y : y + rows, x : x + columns], wanted):
            found.append(place)
    return found
