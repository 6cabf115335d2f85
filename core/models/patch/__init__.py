"""Textures from large pieces of a photo, after Kwatra et al., Graphcut Textures, 2003.

The algorithm
-------------
`cover.cover` is the one driver. A placement (see `placements`) says what is to be covered, and offers
windows on it, called slots.

1. Plan, on a picture several times coarser than the result. For each slot:
   a. `search` finds the few places in the photo that fit best what lies there already.
   b. `cut` finds for each the cheapest closed cut around the slot's core.
   c. `planner` takes the cheapest, and lays it on the quilt.
2. Mend. The same steps try smaller pieces on the worst seams, and keep those that lower the cost.
3. Stitch, at full size. `stitch` bends each piece a little so that lines meet, and moves its cut to the best
   pixels nearby. `blend` removes any step in tone. In a wall, `bricks` replaces the bricks that were spoiled.

Stitching can also record where each pixel comes from. Those origins carry the photo's finer detail to an
upscaled result.

The cost
--------
A plan costs the sum of these terms. `mismatch` is the squared distance between the features of two pictures
at a pixel, and is about 1 for unrelated places. The other words are names in `parameters`.

    along each cut     (mismatch / (1 + both pictures' squared steps across it / edge_slope) + length_cost)
                       / (1 + joint_discount * depth of a joint kept beside it ** 2)
                     + merged_stone_cost if it runs through a stone of each picture
                     + trimmed_stone_cost for each stone that it runs through,
                       all times 1 + cramped_cost beside an edge of either picture
    along a fixed rim  mismatch
    each pixel taken   reuse_price * its salience * how often it is in use already, above all nearby
                     + oddity_price * how unlike the rest of the photo its area is
                     + the squared distance of its kind from the layout's, if there is one
                     + off_flow_cost * the squared sine between its piece's lines and a flow, if any
                     + masked_source_cost if the photo is not usable there
    each bare pixel    unfilled_pixel_cost
    each piece         its slot's prior, which keeps it in phase, in its layer or along the flow

`cut` computes this cost. `search` estimates it for all places at once, from the mean mismatch in the overlap.
"""
