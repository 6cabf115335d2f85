"""Scores of Longer Movie, by Auto, at three times a clip's length: clips.py CLIP..."""

import sys
from pathlib import Path

import numpy as np
import scores
from tables import header, row
from texloom import core
from texloom.addon.media.clips import read_clip
from texloom.core.monitor import Monitor


def pace(frames):
    return np.median(np.abs(np.diff(frames, axis=0)).mean((1, 2, 3)))


def main(paths):
    header("Clip", "Unlikeness", "That of the clip's own frames", "Pace over the clip's", "Largest change")
    for path in map(Path, paths):
        clip = read_clip(path, Monitor())
        made = np.array(list(core.synthesize_movie(clip, 3 * len(clip))))
        side_by_side = np.hstack(clip[:: max(1, len(clip) // 12)])
        unlikeness = (
            np.mean([scores.unlikeness(side_by_side, frame) for frame in frames[1 :: len(frames) // 6]])
            for frames in (made, clip)
        )
        row(
            path.stem,
            *(
                f"{score:.2f}"
                for score in (*unlikeness, pace(made) / pace(clip), scores.largest_change(made))
            ),
        )


if __name__ == "__main__":
    main(sys.argv[1:])
