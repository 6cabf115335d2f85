"""A folder of CC0 material sets by Poly Haven and ambientCG, each with a color.jpg and a normal.jpg.

The kinds below are model-labelled. Every third set of each kind is kept aside: nothing is learned from it or
tuned on it, and the benchmark reports on it.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from PIL import Image

from ...core.arrays import Planes

_NAMES = {
    # These are made of cells, and have straight lines in two directions or more.
    "laid": """Bricks057 RoofingTiles003 RoofingTiles010 Tiles033 Tiles036 Tiles065 brick_wall_005
        cobblestone_large_01 concrete_wall_004 floor_tiles_06 herringbone_parquet large_grey_tiles marble_01
        metal_plate_02 recycled_brick_floor red_brick roof_slates_02 rough_block_wall sandstone_brick_wall_01
        square_tiles_02 stone_brick_wall_001 stone_tiles_03 terrazzo_tiles wooden_garage_door""",
    # These repeat in two directions, without joints.
    "printed": """Carpet006 Carpet008 DiamondPlate006C Fabric026 Fabric046 Fabric051 Fabric057 MetalPlates006
        dirty_carpet fabric_pattern_05 fabric_pattern_07 metal_plate wool_boucle""",
    # These have straight lines in one direction, and few or none across it.
    "boarded": """RoofingTiles014D WoodFloor042 WoodFloor043 WoodSiding008 concrete_layers_02 corrugated_iron
        dark_wooden_planks factory_wall laminate_floor_02 painted_metal_shutter synthetic_wood
        weathered_brown_planks wood_cabinet_worn_long wood_floor wood_planks_dirt""",
    # These show stones, leaves or cracks with outlines, in no order.
    "stony": """Gravel020 Gravel025 Gravel026 Ice001 Ice002 PaintedPlaster010 Rock058 Tiles088 aerial_rocks_02
        asphalt_02 bark_brown_01 bark_brown_02 bark_willow_02 castle_wall_slates fabric_leather_01
        forest_floor forest_ground_04 ganges_river_pebbles leaves_forest_ground moss_wood
        patterned_cobblestone rock_wall_09 rocks_ground_01 rocks_ground_08 rocky_terrain rocky_trail
        stone_tiles_02""",
}
# These plain ones are fine grit, in which no shape stands out.
_FINE = """Asphalt003 Fabric032 Fabric069 Grass001 Grass002 Ground054 Metal007 Metal009 Metal012 Metal030
    Metal046B Paper001 Plaster002 Snow004 Snow006 asphalt_01 asphalt_06 beige_wall_001 brown_leather
    coast_sand_05 forrest_ground_03 painted_plaster_wall plastered_stone_wall plywood rock_01 rough_linen
    sandy_gravel seaside_rock sparse_grass yellow_flower_mulch"""
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
KINDS = (*_NAMES, "plain")


def load_planes(path: Path) -> Planes:
    return np.asarray(Image.open(path).convert("RGB"), np.float32).transpose(2, 0, 1) / 255


@dataclass(frozen=True)
class MaterialSet:
    folder: Path
    kind: str
    is_aside: bool

    @property
    def is_fine(self) -> bool:
        return self.folder.name in _FINE.split()

    @cached_property
    def colors(self) -> Planes:
        return load_planes(self.folder / "color.jpg")

    def shaded(self, rng: np.random.Generator) -> Planes:
        """Return the colours under a sun from any side, since a photo shows relief too."""
        normals = 2 * load_planes(self.folder / "normal.jpg")[:2] - 1
        slopes = np.einsum("c,cyx->yx", rng.normal(0, 1, 2), normals - normals.mean((1, 2), keepdims=True))
        return (self.colors * np.sqrt(np.clip(1 + slopes, 0.15, 2))).clip(0, 1).astype(np.float32)


def material_sets(folder: Path) -> list[MaterialSet]:
    found = sorted(path.parent for path in folder.glob("*/color.jpg"))
    if not found:
        raise SystemExit(f"{folder} holds no folder with a color.jpg.")
    by_kind = {kind: [path for path in found if _KINDS.get(path.name, "plain") == kind] for kind in KINDS}
    return [
        MaterialSet(path, kind, number % 3 == 1)
        for kind, paths in by_kind.items()
        for number, path in enumerate(paths)
    ]
