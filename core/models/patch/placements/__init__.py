"""What differs between the uses of pieces. Each placement sets up a canvas for `cover.cover`.

| Placement | Covers                               | Its slots                                     |
|-----------|--------------------------------------|-----------------------------------------------|
| `Tile`    | A torus                              | Keep the pattern's phase; may wrap the photo  |
| `Trim`    | A strip that tiles one way           | Keep the photo's layers in their order        |
| `Edges`   | A band along the photo's own edges   | Keep the pattern's phase                      |
| `Holes`   | The holes in a picture               | Meet a rim that must not change               |
| `Layout`  | A torus                              | Ask for a kind of surface at each pixel       |
| `Flow`    | A torus                              | Are turned and curved                         |
| `Mesh`    | The texels of a mesh                 | Lie on flattened parts of it                  |

All but the last share the flat canvas in `sheet`.
"""
