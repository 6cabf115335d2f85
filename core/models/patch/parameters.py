"""Every weight and schedule of the patch engine, with its unit and its reason.

Costs are in units of the mismatch between two unrelated coarse pixels. "Coarse" lengths are in pixels of the
plan, and other lengths in pixels of the result. A share of a window is a share of its side.
"""

from ...settings.texture import USUAL_PATCH_SIZE

# Sizes
usual_piece_size = USUAL_PATCH_SIZE  # 0.7 of the photo's side; few, large pieces break the fewest stones
largest_window = 0.8  # of the tile's side, so that a piece never meets itself
smallest_window = 5  # coarse; less has no core and band
smallest_canvas = 12  # pixels; a smaller tile is the mean of a larger one
band = 0.3  # of a window, at each end: where the cut may run
window_step = 0.72  # of a window, from one to the next, so that their bands overlap
window_core = 0.48  # of a window: the part that must fit on usable pixels, with a margin
least_room = 0.12  # of the usable pixels: where that core must fit, or the search has no choice
window_shrinking = 0.75  # of a window that finds no room
turned_reach = 1.45  # times its side: the square that holds a turned window
overhang = 0.24  # of the photo: how far a window may reach over its edge
usual_factor = 5  # pixels for each coarse pixel, at which planning takes about as long as stitching
plan_sides = (44, 160)  # coarse: the least side of a window that shows its features, and the most of use
large_window = 850  # pixels; beyond this its features are large, and need fewer coarse pixels
large_plan_side = 128  # coarse: the most for such a window
least_plan_side = 16  # coarse, for a narrow window
most_source_side = 420  # coarse; this bounds the time of a search
most_pieces = 100  # Beyond this count planning is slow, so a smaller tile becomes the source.
grown_pieces = 36  # the count of pieces in that tile
grown_piece_size = 0.6  # of that tile's side

# Features
busyness_weight = 0.6  # beside 1 for colours, so that fine detail is as strong on both sides of a cut
direction_weight = 0.6  # beside 1 for colours, so that it runs the same way
joint_weight = 0.6  # so that joints run on across a cut
broad_tone = 0.35  # the share of broad changes in tone that counts, since blending evens them out

# Prices of the photo's pixels, each over the side of a window so that they weigh the same beside its cut
reuse_price = 3.0  # for each use so far, while the photo has room for the whole tile
roomy_demand = 0.8  # of the photo; a tile that needs more gets reuse cheaper, by the square of the excess
most_reuse_relief = 12  # times cheaper at most, so that the photo is still used evenly
repair_reuse_price = 1.5  # for edges, holes and meshes, where reuse cannot be avoided
oddity_price = 0.8  # for a wholly odd area, such as a stain, which would mark the repeat
full_oddity = 20  # the squared distance from the usual, beyond chance, at which an area is wholly odd
salience_power = 0.65  # of local contrast over its mean: strong features are known again, so cost more
salience_floor = 1.4  # the result of that power from which a feature counts as strong
fine_salience = (0.03, 0.12), (0.1, 1)  # at these median local contrasts; nobody knows fine grain again
most_salience = 4  # times the price, so that a strong feature can still stand once
free_uses = 0.6  # mean uses of a pixel, beyond which prices are counted from the mean
nearby_weight = 2  # the most uses that one beside the slot counts for: twins show most side by side
largest_piece = 0.75  # of a window's area; then its shift is spent, as carrying a piece on always fits best
same_shift = 6  # coarse; shifts that differ less show the same part of the photo
remembered_shifts = 12  # Older ones lie too far back to be carried on.
forbidden = 1e4  # a cost that any other choice beats

# Search
finalists = 8  # places whose cuts are compared; three merge more stones, and more gain nothing
finalist_spacing = 4  # coarse, so that they are different pieces
cut_share = 0.3  # of the mean mismatch in the overlap: about what a good cut costs
band_taken = 0.4  # the share of the band that a piece usually takes
rim_weight = 0.3  # for each pixel just beyond a rim, whose mismatch no cut can lower
rim_depth = 3  # coarse pixels that count as that rim
context_depth = 8  # coarse pixels beyond that rim, which say what the hole should hold
target_weight = 1.5  # beside 1 for the overlap, for a picture that pieces are to resemble
left_bare_cost = 0.03  # for each pixel that a piece cannot fill, so that another must
tie_noise = 0.004  # for each pixel of outline, so that seeds differ
first_noise = 0.5  # the same for a first piece, which has nothing to fit
least_halved_side = 40  # coarse; a window this large is searched for at half size, for speed
least_halved_source = 200  # coarse; so is any window in a source this large

# Cut
length_cost = 0.025  # for each pixel, so that cuts do not wander
edge_slope = 0.06  # a squared coarse step that halves a cut's cost, as one thing then seems to lie on another
joint_discount = 300  # times the squared depth of a joint: anything may follow beside one that is kept
merged_stone_cost = 3.0  # for each pixel of a cut that joins two stones into one
trimmed_stone_cost = 0.3  # for each pixel of a cut that only makes a stone smaller
butt_joint_cost = 4  # times the mismatch, where a piece ends on an old one's last pixel
cramped_cost = 2  # further times a cut's cost beside an edge of either picture, where nothing can fade
cramped_width = 3  # coarse: how far that reaches
unfilled_pixel_cost = 4  # so that a piece fills all that it can
masked_source_cost = 40  # for each filled pixel that an unusable one would replace
same_pixel = 0.02  # the mismatch below which a piece only carries on what is there
trial_ring_side = 56  # points along a window's side, which are enough to compare cuts
ring_side = 110  # points along a window's side, for the cut that is made
ring_spacing = 1.4  # coarse; the full-size cut makes up for a sparse ring
core_stride = 5  # Every so many pixels of the core stand for the rest in a comparison.

# Planning
least_usable_core = 0.25  # of a piece whose place is given, or another is searched for
hopeless_loss = 0.6  # times the seams in the core: a finer cut never wins back a larger loss
worth_mending = 0.85  # the share of the old seams' cost that a mending piece may leave

# Stitching; costs of moves are shares of their mean
bend_sector = 28  # pixels of seam that move together
fewest_sectors = 4  # A seam with fewer is too short to bend, and only shifts.
bend_reach = 0.5  # coarse, and two pixels more: how far a seam may move
bend_stiffness = 30  # for the squared strain between sectors, so that stones keep their shapes
bend_pull = 0.04  # for each pixel moved, so that plain areas stay where they are
pattern_pull = 0.04  # for each squared pixel off the pattern, whose lines must stay straight
least_bend_gain = 0.17  # Chance alone gains less, and resampling costs time and sharpness.
fine_reach = 1.3  # coarse: how far the cut may move
joint_reach = 2  # coarse: the same between stones, where it must find the side of a joint
fine_tone_ignored = 0.7  # the share of a broad difference that is no mismatch, since blending evens it out
fine_tone_width = 8  # pixels, from which a difference is broad
fine_length_cost = 0.02  # for each pixel, so that the cut does not wander
fine_joint_discount = 150  # times the squared depth of a joint that is kept beside the cut
straight_cut_cost = 3  # for each pixel beyond either picture, where the cut would follow its straight edge

# Blending
tone_reach = 5  # coarse: where a correction of tone has halved, so that stones keep their own
rim_tone_reach = 20  # coarse, so that a hole takes the tone around it, and kept light has no step
foreign_tone_reach = 1  # coarse, so that a second picture keeps its own colours
tone_pitch = 0.8  # coarse pixels between the points of that correction
clash_limit = 4  # times the median squared gap: a larger one is a clash of shapes, and not of tone
tone_area = 8  # coarse: the side of the areas in which a gap that is light must be even
light_shares = (0.5, 0.85)  # of the gaps; over these, kept light is trusted and spread as far as at a rim
wide_gap = 2  # a squared gap; the light in a smaller one needs no more room than other tone
least_clash = 0.01  # added to that limit, which would be 0 where the pictures are the same
joint_shield = 0.95  # the share of trust that a gap loses beside a joint, where it is no tone either
kind_distrust = 60  # for the squared distance between two kinds of surface, which keep their own tones
full_trust = 0.6  # From this trust on, a gap is corrected in full.
rim_density = 0.36  # what the blur leaves of a rim two pixels wide, just inside it
streaked = (0.3, 0.45)  # the coherence over which a fade grows to its full length
fully_fibrous = 0.67  # the coherence from which all detail fades; a wall has less, and would show ghosts
streak_tone = 0.5  # the share of tone that is corrected across streaks, which a membrane would smear
fade_strides = (1, 2, 4, 8, 16, 20, 11, 3)  # coarse: a long, smooth blur along the grain
contrast_width = 5  # coarse; finer changes are the contrast that a fade must keep
fade_room = 20  # coarse pixels over which a picture fades in from its edge
full_fade_side = 114  # coarse; a smaller window has a shorter fade, which must end within it
unrelated_gap = 2.5  # times the variance: pictures that differ so much lose their full share of contrast

# Placements. A schedule has a window share and a number of tries for each round of mending.
gap_window = 0.55  # of the first pieces' windows, for what those left bare
spared_window = 0.6  # of a mending window: the next try goes elsewhere
tile_mending = ((0.6, 0.1), (0.42, 0.15), (0.28, 0.15))  # tries for each first piece
large_piece = 700  # pixels; the few seams of such a piece deserve more tries
large_piece_tries = 2  # further tries in each round for it
wrapped_piece_size = 0.55  # With smaller pieces than this, the artist has asked for a shuffle.
most_wrapped = 1.1  # the tile's area over the photo's; beyond it, a wrapped strip would stand twice
wrapped_oddity = 0.25  # A photo with less on average is wrapped however fine it is, or twins would show.
least_overlap = 0.08  # of the tile, for the photo to meet itself
least_slide = 0.15  # of the tile, or two strips would look like one piece
slid_handicap = 0.72  # on the faults of two strips, which vary more from seed to seed than one piece
draw_noise = 0.4  # of the spread of costs, so that seeds show different parts of the photo
fault_width = 4  # coarse pixels over which a seam is seen
trim_margin = 3  # coarse rows that are mirrored beyond a trim's photo, so that its first and last are usable
layer_distance_cost = 0.3  # for a shift by the photo's whole height, squared
pinned_cost = 50  # for each row that a piece at the top or bottom lies off its place
edge_piece = 0.6  # of the photo's short side: a piece's length along an edge
edge_gap = 1 / 8  # of the band: what is cleared, so that the old edge cannot stay
edge_mending = ((0.75, 3), (0.5, 3))  # of twice the band; tries for each pair of edges
edge_tone_width = 1 / 7  # of the photo's short side: broader tone is light, and is joined smoothly
hole_window = 1.7  # times the widest hole, so that one piece can fill it
least_hole_window = 28  # pixels, so that a speck has some surroundings to match
hole_tone_width = 0.25  # of the widest hole: broader tone is carried across it
least_tone_width = 16  # pixels; anything finer is texture
hole_mending = ((0.45, 1.4), (0.27, 1.4), (0.16, 1.4))  # tries for each window's side of rim
most_hole_tries = 16  # in each round, which bounds the time
least_hole_mending = 10  # coarse; smaller pieces only add seams
foreign_exposure = 0.3  # a logarithm: how far a second picture's exposure is brought to the first's
foreign_tint = 0.06  # the same for its tint; a larger difference is the surface's own
layout_costs = (0.02, 6.0)  # for a pixel of the wrong kind, at a Strictness of 0 and of 1
layout_window = 0.28  # of the tile's side, so that pieces can follow painted shapes
layout_mending = ((0.6, 0.45), (0.38, 0.45), (0.24, 0.45))  # tries for each window that fits in the tile
loose_tries = 0.3  # added to the Strictness, which multiplies those tries, so that seams are always mended
flow_window = 0.42  # of the photo's side, so that a turned piece finds room
flow_tile_share = 0.2  # of the tile's side at most, so that pieces follow the bends
detail_window = 88  # pixels, so that pieces follow Grain's strokes
detail_photo_share = 0.28  # of the photo's side at most, so that a turned piece finds room
least_steered_window = 7  # pixels; less has no core and band once it is turned
most_steered_pieces = 900  # This count bounds the time at a small Piece Size.
flow_misfit_cost = 1.5  # for each pixel of outline, where a piece's lines run across the flow
off_flow_cost = 60  # over a window's side, for a pixel whose lines cross the flow, so that bends are mended
clear_lines = 0.4  # the mean coherence from which a photo's lines are clear
agreeing_lines = 0.6  # Clear lines that agree less run every way, so each piece picks a direction.
mesh_photo_share = 0.55  # of the photo's side: a chart's window, at most
mesh_plan_share = 0.7  # of that window, for the choice of the factor, since most charts are smaller
mesh_bend = 0.15  # radians to a window's edge, toward the mesh's grain; more would distort stones
mesh_grain_bend = 0.45  # the same for a photo with lines, which must follow that grain
mesh_clear_grain = 0.2  # the coherence from which the photo's lines are laid along that grain
mesh_depth = 0.24  # of a window: how far from what is filled its middle lies, so that the bands overlap
mesh_gap_window = 0.6  # of the usual window, for one that only closes a gap
mesh_speck = 30  # sites; a loose part of no more gets one flat piece
mesh_spared = 0.4  # of a mending window, as a radius: the next try goes elsewhere
mesh_mending = (0.55, 0.15)  # tries for each first piece

# Bricks; costs are in units of stretch, as a logarithm
most_stretch = 0.15  # More shows in a brick's proportions.
overstretch_cost = 5  # times the stretch beyond that
most_bricks = 4  # in a row, that are laid or replaced at once
brick_cost = 0.03  # for each further brick that is replaced
brick_reuse_cost = 0.03  # for each earlier use of the new one
brick_noise = 0.02  # so that seeds differ
