"""Texloom: textures that tile, from a photo. Importing this package does not need Blender."""


def register() -> None:
    from .addon import registration

    registration.register()


def unregister() -> None:
    from .addon import registration

    registration.unregister()
