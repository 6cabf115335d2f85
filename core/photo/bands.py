"""Telling a photo's light from its surface, scale by scale.

The network does not draw the light itself, except for a first guess at its tone. It says, for each place and
scale of the survey, what share of the variation there is light. So a plain surface comes out exactly even,
and no colour appears that the photo does not hold.
"""

BAND_WIDTHS = (0.8, 1.6, 3.2, 6.4, 12.8, 25.6)  # cells; each band lies between one blur and the next
BROAD_BANDS = 4  # Tints, contrast and sharpness have light of their own only in the last few.
STRAYS = ("glare", "a foreign object", "a blurred area", "the edge of a shadow")

# These are the outputs of the network.
CHANCES = slice(0, 4)  # of each kind of stray, as logits
GUESS = slice(4, 5)  # at the light's tone
COUPLINGS = slice(5, 9)  # how the other planes go with that tone
TONE_GATES = slice(9, 16)  # for the detail below the first blur, and then for each band, as logits
OTHER_GATES = slice(16, 32)  # for each broad band of each other plane
OUTPUTS = OTHER_GATES.stop
OUTPUT_UNIT = 0.3  # the logarithm that an output of 1 stands for, in the guess and the couplings
