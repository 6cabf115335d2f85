"""Files as artists bring them are read as other programs show them, or refused by their fault."""

import io
import json
import os
import struct
import sys
from functools import partial

import bpy
import numpy as np
import pytest
from blender_helpers import file_pixels, pixels_of, run
from helpers import load, material, sample
from image_files import (
    ADOBE_XYZ,
    DISPLAY_P3_XYZ,
    POWER_CURVE,
    SRGB_CURVE,
    TABLE_CURVE,
    ffmpeg,
    icc_profile,
    needs_ffmpeg,
    openimageio,
    write_image,
)
from PIL import Image, ImageCms, ImageOps
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.exr import encode_exr
from texloom.addon.files.headers import reading
from texloom.addon.files.headers.reading import read_header
from texloom.addon.files.orientation import stored_points, upright, upright_points
from texloom.addon.files.picture import Picture
from texloom.addon.files.png import encode_png
from texloom.addon.media.image_files import read_file
from texloom.addon.media.images import read_pixels
from texloom.addon.nodes.tracing import material_maps
from texloom.core.inputs.images import channels_like
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear
from texloom.core.transforms.relief import looks_like_normals

PHOTO = (sample("wood", 64)[:40] * 255).round() / 255
ALPHA = np.linspace(0.3, 1, 64, dtype=np.float32) * np.ones((40, 1), np.float32)
BYTES = Image.fromarray(np.rint(PHOTO * 255).astype(np.uint8))


def by_every_road(path):
    """As a file, as an image on disk, and packed."""
    image = bpy.data.images.load(str(path))
    found = [read_file(path), read_pixels(image)]
    image.pack()
    path.unlink()
    return [picture.decoded() for picture in (*found, read_pixels(image))]


def exif(orientation):
    tags = Image.Exif()
    tags[274] = orientation
    return tags


@pytest.mark.parametrize("ending", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_stands_upright(tmp_path, ending, orientation):
    path = tmp_path / f"photo.{ending}"
    BYTES.save(path, exif=exif(orientation))
    with Image.open(path) as file:
        expected = np.asarray(ImageOps.exif_transpose(file)) / 255
    assert expected.shape[:2] == ((64, 40) if orientation > 4 else (40, 64))
    for read in by_every_road(path):
        assert np.abs(read - expected).mean() < 0.004


@pytest.mark.parametrize("orientation", range(1, 9))
def test_corners_follow_the_orientation(orientation):
    stored = np.zeros((10, 20))
    stored[2, 15] = 1
    shown, point = upright(stored, orientation), np.array([15.5 / 20, 2.5 / 10])
    x, y = upright_points(point, orientation)
    assert shown[int(y * shown.shape[0]), int(x * shown.shape[1])] == 1
    np.testing.assert_allclose(stored_points(np.array([x, y]), orientation), point)


def test_masks_lie_on_the_upright_photo_or_where_they_were_painted(tmp_path):
    blotted, mask = np.array(BYTES), np.zeros((40, 64), np.uint8)
    blotted[5:12, 8:16], mask[3:14, 6:18] = (0, 0, 255), 255
    Image.fromarray(blotted).save(tmp_path / "photo.png", exif=exif(6))
    Image.fromarray(np.rot90(mask, -1)).save(tmp_path / "upright.png")
    Image.fromarray(mask).save(tmp_path / "tagged.png", exif=exif(6))
    Image.fromarray(mask).save(tmp_path / "sideways.png")
    painted = bpy.data.images.new("painted", 64, 80)
    painted.pixels = np.dstack([mask.repeat(2, 0)[::-1] / 255] * 3 + [np.ones((80, 64))]).ravel()
    repair = partial(run, bpy.ops.texloom.inpaint, exemplar=str(tmp_path / "photo.png"))
    for name in (str(tmp_path / "upright.png"), str(tmp_path / "tagged.png"), "painted"):
        made = pixels_of(repair(mask=name)[0])
        assert made.shape == (64, 40, 4) and made[..., 2].max() < 0.6, name
    with pytest.raises(RuntimeError, match="64x40 and the photo 40x64"):
        repair(mask=str(tmp_path / "sideways.png"))


def test_the_focal_length_of_a_file_counts_unless_one_is_given(tmp_path):
    tags = Image.Exif()
    tags.get_ifd(0x8769)[41989] = 85
    BYTES.save(tmp_path / "photo.jpg", exif=tags)
    corners = "0.2,0.2 0.8,0.2 0.9,0.8 0.1,0.8"

    def height(**options):
        return core.prepare(PHOTO, corners, **options).shape[0]

    prepare = partial(run, bpy.ops.texloom.prepare, exemplar=str(tmp_path / "photo.jpg"), corners=corners)
    stated, given = prepare()[0], prepare(focal_length=60)[0]
    assert stated.size[1] == height(focal_length=85) > given.size[1] == height(focal_length=60) > height()
    # A recipe that held the file's value would pass it on to the next photo.
    assert json.loads(stated["texloom_recipe"])["settings"]["focal_length"] == 0


def in_srgb(picture, profile):
    """By Little CMS."""
    converted = ImageCms.profileToProfile(picture, io.BytesIO(profile), ImageCms.createProfile("sRGB"), 1)
    return np.asarray(converted) / 255


@pytest.mark.parametrize("ending", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize(
    "profile",
    [(DISPLAY_P3_XYZ, SRGB_CURVE), (ADOBE_XYZ, POWER_CURVE), (ADOBE_XYZ, TABLE_CURVE)],
    ids=["p3", "adobe", "table"],
)
def test_profiles_convert_colours_and_leave_data_alone(tmp_path, ending, profile):
    path, profile = tmp_path / f"photo.{ending}", icc_profile(*profile)
    BYTES.save(path, icc_profile=profile, lossless=True)
    stored, expected = load(path), in_srgb(Image.open(path), profile)
    assert np.abs(stored - expected).mean() > 0.015
    assert np.abs(read_file(path).decoded(as_data=True) - stored).mean() < 0.002
    for read in by_every_road(path):
        assert np.abs(read - expected).mean() < 0.003


def test_a_cameras_adobe_rgb_needs_no_profile(tmp_path):
    tags = Image.Exif()
    tags.get_ifd(34665)[40965] = {1: "R03"}
    BYTES.save(tmp_path / "photo.jpg", exif=tags)
    expected = in_srgb(Image.open(tmp_path / "photo.jpg"), icc_profile(ADOBE_XYZ, POWER_CURVE))
    assert np.abs(read_file(tmp_path / "photo.jpg").decoded() - expected).mean() < 0.003


def test_an_srgb_profile_changes_nothing_and_an_unknown_one_is_named(tmp_path, capfd):
    path = tmp_path / "photo.png"
    BYTES.save(path, icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    assert read_file(path).curves is None
    BYTES.save(path, icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("LAB")).tobytes())
    assert main(["prepare", str(path), "-o", str(tmp_path / "out.png")]) == 0
    assert "profile of photo.png is not understood" in capfd.readouterr().err


def psd(pixels, bits):
    head = struct.pack(">4sH6xHIIHH12xH", b"8BPS", 1, 3, *pixels.shape[:2], bits, 3, 0)
    return head + np.rint(pixels * (2**bits - 1)).transpose(2, 0, 1).astype(f">u{bits // 8}").tobytes()


@pytest.mark.parametrize(
    ("name", "kind", "alpha"),
    [
        *((name, kind, "straight") for name in ("a.png", "a.tif") for kind in ("uint8", "uint16")),
        *(("a.tif", kind, "premultiplied") for kind in ("uint8", "uint16", "float")),
        ("a.tga", "uint8", "straight"),
        ("a.exr", "half", "premultiplied"),
        ("a.dpx", "uint16", ""),
        ("a.hdr", "float", ""),
        ("a.psd", "uint8", ""),
        ("a.psd", "uint16", ""),
    ],
)
def test_alpha_and_depth_are_right_in_every_format(tmp_path, name, kind, alpha):
    path = tmp_path / name
    stored = PHOTO if kind.startswith("uint") else srgb_to_linear(PHOTO)
    if alpha:
        stored = np.dstack([stored * (ALPHA[..., None] if alpha == "premultiplied" else 1), ALPHA])
    if name == "a.psd":
        path.write_bytes(psd(stored, int(kind[4:])))
    else:
        write_image(path, stored, kind, oiio__UnassociatedAlpha=int(alpha == "straight"))
    assert read_file(path).bits == {"uint8": 8, "uint16": 16}.get(kind, 32)
    for read in by_every_road(path):
        np.testing.assert_allclose(read, np.dstack([PHOTO, ALPHA]) if alpha else PHOTO, atol=0.012)


def test_what_the_artist_sets_or_paints_counts_before_the_file(tmp_path):
    image = bpy.data.images.load(str(write_image(tmp_path / "a.png", PHOTO, "uint16")))
    image.colorspace_settings.name = "Linear Rec.709"
    np.testing.assert_allclose(read_pixels(image).decoded(), linear_to_srgb(PHOTO), atol=0.001)
    image.colorspace_settings.name = "sRGB"
    image.pixels[:4] = 0.214, 0.214, 0.214, 1
    painted = read_pixels(image).decoded()
    np.testing.assert_allclose(painted[:-1], PHOTO[:-1], atol=0.001)
    np.testing.assert_allclose(painted[-1, 0], 0.5, atol=0.001)


@pytest.mark.parametrize("is_multipart", [False, True])
def test_a_multilayer_file_gives_its_combined_pass(tmp_path, is_multipart):
    oiio, path = openimageio(), tmp_path / "layers.exr"
    passes = {"View.AO": np.ones_like(PHOTO), "View.Combined": np.dstack([srgb_to_linear(PHOTO), ALPHA**0])}
    names = {name: [f"{name}.{c}" for c in "RGBA"[: one.shape[2]]] for name, one in passes.items()}
    if is_multipart:
        specs = [oiio.ImageSpec(64, 40, len(channels), "half") for channels in names.values()]
        for spec, name in zip(specs, names, strict=True):
            spec.channelnames = names[name]
        output = oiio.ImageOutput.create(str(path))
        output.open(str(path), specs)
        output.write_image(passes["View.AO"])
        output.open(str(path), specs[1], "AppendSubimage")
        output.write_image(passes["View.Combined"])
        output.close()
    else:
        write_image(path, np.dstack(list(passes.values())), "half", names["View.AO"] + names["View.Combined"])
    for read in by_every_road(path):
        np.testing.assert_allclose(read, PHOTO, atol=0.002)
    assert len(bpy.data.scenes) == 1


@pytest.mark.parametrize(
    "name",
    [
        *("a.jpg", "progressive.jpg", "a.png", "a.webp", "a.tif", "a.bmp", "a.tga", "runs.tga"),
        *("a.dds", "blocks.dds", "a.jp2", "a.psd", "a.exr", "tiles.exr", "a.hdr", "a.dpx", "a.sgi"),
    ],
)
def test_a_file_that_ends_early_is_refused_as_damaged(tmp_path, name):
    path = tmp_path / name
    if name == "a.psd":
        path.write_bytes(psd(PHOTO, 8))
    elif path.suffix in (".exr", ".hdr", ".dpx"):
        write_image(
            path, PHOTO, "uint16" if name == "a.dpx" else "half", **{"tiles": 16} if "tiles" in name else {}
        )
    else:
        options = {
            "progressive.jpg": {"progressive": True},
            "runs.tga": {"rle": True},
            "blocks.dds": {"pixel_format": "DXT1"},
        }
        BYTES.save(path, **options.get(name, {}))
    whole = path.read_bytes()
    assert read_file(path).shape == (40, 64)
    for share in (0.02, 0.3, 0.6, 0.95):
        path.write_bytes(whole[: int(share * len(whole))])
        for read in (read_file, lambda path: read_pixels(bpy.data.images.load(str(path)))):
            with pytest.raises(ValueError, match="is damaged"):
                read(path)


@pytest.mark.parametrize("ending", ["jpg", "png", "tif", "webp", "exr", "psd"])
def test_a_garbled_header_never_gives_a_traceback(tmp_path, ending):
    path, rng = tmp_path / f"a.{ending}", np.random.default_rng(0)
    if ending in ("exr", "psd"):
        path.write_bytes(encode_exr(PHOTO) if ending == "exr" else psd(PHOTO, 8))
    else:
        BYTES.save(path, exif=exif(6), icc_profile=icc_profile(ADOBE_XYZ, SRGB_CURVE))
    whole, refused = np.frombuffer(path.read_bytes(), np.uint8), 0
    for _ in range(150):
        garbled = whole.copy()
        garbled[rng.integers(4, rng.choice([40, 500]), 3)] = rng.integers(0, 256, 3)
        try:
            Picture("sRGB", False, 8, "NONE", "a", PHOTO).described_by(
                read_header(garbled.tobytes(), path.name)
            )
        except core.InputError:
            refused += 1
    assert 0 < refused < 150


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("a.heic", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        ("a.jpg", b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "AVIF"),
        ("a.jxl", b"\xff\x0a", "JPEG XL"),
        ("a.NEF", b"MM\0*", "camera raw"),
        ("a.pdf", b"%PDF-1.4", "PDF"),
    ],
)
def test_an_unsupported_format_is_named(tmp_path, name, start, words):
    (tmp_path / name).write_bytes(start + bytes(100))
    with pytest.raises(ValueError, match=f"in the {words} format.*save it as JPEG"):
        read_file(tmp_path / name)


def test_an_oversized_image_is_refused_before_it_is_decoded(tmp_path, monkeypatch):
    Image.new("1", (20_000, 20_000)).save(tmp_path / "huge.png")
    image = bpy.data.images.load(str(tmp_path / "huge.png"))
    with pytest.raises(ValueError, match="20000x20000, above the limit"):
        read_pixels(image)
    assert not image.has_data
    monkeypatch.setattr(reading, "free_memory", lambda: 1e8)
    Image.new("1", (3000, 3000)).save(tmp_path / "large.png")
    with pytest.raises(ValueError, match="too large for the free memory"):
        read_file(tmp_path / "large.png")


@pytest.mark.parametrize("ending", ["exr", "tif"])
def test_heights_keep_their_numbers(tmp_path, ending):
    height, output = PHOTO[..., :1], tmp_path / f"out.{ending}"
    for path, flags in (
        (write_image(tmp_path / "metres.tif", 900 * height - 500, "float"), []),
        (write_image(tmp_path / "height.png", height, "uint16"), ["--photo-is", "height"]),
        (write_image(tmp_path / "mask.png", height, "uint8"), ["--photo-is", "data"]),
    ):
        assert main(["make-tileable", str(path), "-o", str(output), "--overwrite", *flags]) == 0
        np.testing.assert_allclose(
            file_pixels(output)[15:25, 20:44, 0], file_pixels(path)[15:25, 20:44, 0], rtol=1e-4
        )


def test_a_height_photo_displaces_and_gives_the_derived_maps(tmp_path):
    path = write_image(tmp_path / "height.png", material(64)["height"], "uint16")
    made = run(
        bpy.ops.texloom.make_tileable, exemplar=str(path), photo_is="HEIGHT", derive=True, material="NEW"
    )
    found = {
        role: pixels_of(use.source) for role, use in material_maps(bpy.context.object.active_material).items()
    }
    assert all(image.colorspace_settings.is_data for image in made) and "color" not in found
    slope = np.gradient(found["height"][..., 0], axis=1)
    assert np.corrcoef(slope.ravel(), found["normal"][..., 0].ravel())[0, 1] < -0.9


@pytest.mark.parametrize(("kind", "turns"), [("auto", True), ("normal", True), ("color", False)])
def test_the_vectors_of_a_normal_map_turn_with_its_ridges(tmp_path, kind, turns):
    up = 0.6 * np.sin(np.arange(96) / 2)[:, None] + 0.05 * sample("sand", 96)[..., 0]
    path = write_image(tmp_path / "a.png", 0.5 + np.dstack([0 * up, up, np.sqrt(1 - up**2)]) / 2)
    flags = ["--geometry", "angle", "--angle", "90", "--size", "64", "--photo-is", kind]
    assert main(["synthesize", str(path), "-o", str(tmp_path / "b.png"), *flags]) == 0
    red, green, _ = load(tmp_path / "b.png").std((0, 1))
    assert (red > 3 * green) if turns else (green > 3 * red)


def test_no_photo_passes_for_a_normal_map():
    sky = np.float32([0.45, 0.6, 0.9]) + 0.1 * sample("sand") - 0.05
    assert not any(looks_like_normals(one.transpose(2, 0, 1)) for one in (sky, PHOTO, PHOTO[..., ::-1]))


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("ending", "depth"), [("tif", "8"), ("tif", "16"), ("tga", "8"), ("webp", "8"), ("jpg", "8")]
)
def test_every_format_is_written_like_the_png(tmp_path, ending, depth, channels):
    pixels = np.dstack([PHOTO[..., : 3 if channels > 2 else 1], ALPHA])[..., :channels]
    (tmp_path / "in.png").write_bytes(encode_png(pixels, 16))
    for name in ("a.png", f"a.{ending}"):
        assert main(["prepare", str(tmp_path / "in.png"), "-o", str(tmp_path / name), "--depth", depth]) == 0
    png, other = (read_file(tmp_path / name).decoded() for name in ("a.png", f"a.{ending}"))
    count = 3 if ending == "jpg" else 4
    png, other = (channels_like(one.transpose(2, 0, 1), 4)[:count] for one in (png, other))
    assert np.abs(png - other).mean() < (0.01 if ending in ("webp", "jpg") else 1e-6)
    if (ending, depth, channels) == ("tif", "8", 4):
        assert np.array_equal(Image.open(tmp_path / "a.tif"), Image.open(tmp_path / "a.png"))


@needs_ffmpeg
@pytest.mark.parametrize("strokes", [0, 40])
def test_ffmpeg_reads_our_exr_and_it_keeps_its_recipe(photo_path, tmp_path, strokes):
    flags = ["--strokes", json.dumps([[[0.1, 0.1], [0.9, 0.9]]] * strokes)] if strokes else []
    assert (
        main(
            [
                "synthesize",
                str(photo_path),
                "-o",
                str(tmp_path / "a.exr"),
                "--size",
                "32",
                "--seed",
                "5",
                *flags,
            ]
        )
        == 0
    )
    assert len(ffmpeg("-i", tmp_path / "a.exr", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")) == 32 * 32 * 3
    spec = openimageio().ImageBuf(str(tmp_path / "a.exr")).spec()
    parts = [spec.get_string_attribute(f"texloom{number}") for number in ("", *range(2, 9))]
    assert json.loads("".join(parts))["settings"]["seed"] == 5 and bool(parts[1]) == bool(strokes)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such names")
def test_latin_1_names(photo_path, tmp_path):
    folder = tmp_path / os.fsdecode(b"f\xfcr")
    folder.mkdir()
    photo, made = (folder / os.fsdecode(name) for name in (b"m\xe4rmor.png", b"w\xe4nd.jpg"))
    photo.write_bytes(photo_path.read_bytes())
    photo.with_stem(photo.stem + "_rough").write_bytes(photo_path.read_bytes())
    assert main(["synthesize", str(photo), "-o", str(made), "--size", "32", "--maps", "files"]) == 0
    assert (
        main(["animate", str(photo), "-o", str(made.with_suffix(".mp4")), "--size", "32", "--frames", "8"])
        == 0
    )
    assert main(["movie", str(made.with_suffix(".mp4")), "-o", str(folder / "longer"), "--frames", "2"]) == 0
    (folder / "jobs.toml").write_text(
        'assets = "a.blend"\n[[job]]\nexemplar = "*r.png"\nsize = 16\noutput = "out/{name}.png"'
    )
    assert main(["batch", str(folder / "jobs.toml")]) == 0
    assert read_file(photo).name == "märmor.png" and made.exists()
