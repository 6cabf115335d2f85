"""The maps that make a picture water or lava. Levels are learned once, so that frames agree."""
