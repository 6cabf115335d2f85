"""One colour, stored in many spaces and declared in many ways, is always read as that colour."""

import struct
import zlib

import bpy
import numpy as np
import pytest
from image_files import DISPLAY_P3_XYZ, POWER_CURVE, SRGB_CURVE, icc_profile, write_image
from PIL import Image, features
from texloom.addon.cli.main import main
from texloom.addon.files.headers.reading import read_header
from texloom.addon.files.picture import SRGB, Picture
from texloom.addon.files.plain_images import read_plain
from texloom.addon.files.png import encode_png
from texloom.addon.media.image_files import read_file
from texloom.addon.media.images import read_pixels
from texloom.addon.ui.status import status
from texloom.core.transforms.color import linear_to_srgb, srgb_to_linear

COLOR = np.array([183, 83, 50]) / 255
LIGHT = srgb_to_linear(COLOR)
# From linear Rec. 709, as ITU-R BT.2087, SMPTE EG 432 and the ACES documents give them.
P3 = np.array([[0.8225, 0.1775, 0], [0.0332, 0.9668, 0], [0.0171, 0.0724, 0.9105]]) @ LIGHT
REC2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]) @ LIGHT
AP1 = np.array([[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0135], [0.0206, 0.1096, 0.8698]]) @ LIGHT
P3_XY = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)
LINEAR_CURVE = b"curv" + bytes(8)
P3_PROFILE = icc_profile(DISPLAY_P3_XYZ, SRGB_CURVE)


def flat(color):
    return np.tile(np.float32(color), (16, 16, 1))


def pq(light):
    root = (light * 203 / 10000) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * root) / (1 + 18.6875 * root)) ** 78.84375


def assert_is_the_color(path):
    image = bpy.data.images.load(str(path))
    for picture in filter(None, (read_file(path), read_pixels(image), read_plain(path))):
        np.testing.assert_allclose(picture.decoded(), flat(COLOR), atol=0.012)


def with_chunks(data, chunks):
    """A PNG with these chunks after its first."""
    added = (
        struct.pack(">I", len(own)) + kind + own + struct.pack(">I", zlib.crc32(kind + own))
        for kind, own in chunks.items()
    )
    return data[:33] + b"".join(added) + data[33:]


ICC = {b"iCCP": b"p3\0\0" + zlib.compress(P3_PROFILE)}
GAMMA = {b"gAMA": struct.pack(">I", 100_000)}
PRIMARIES = {b"cHRM": struct.pack(">8I", *(round(1e5 * one) for one in (*P3_XY[6:], *P3_XY[:6])))}
PNGS = {
    "cicp": ({b"cICP": bytes([12, 13, 0, 1])}, linear_to_srgb(P3)),
    "cicp before a profile": ({b"cICP": bytes([9, 16, 0, 1])} | ICC, pq(REC2020)),
    "narrow": ({b"cICP": bytes([1, 1, 0, 0])}, (16 + 219 * COLOR) / 255),
    "profile before srgb": (ICC | {b"sRGB": b"\0"} | GAMMA, linear_to_srgb(P3)),
    "srgb before gamma": ({b"sRGB": b"\0"} | GAMMA | PRIMARIES, COLOR),
    "gamma and primaries": (GAMMA | PRIMARIES, P3),
    "gamma": ({b"gAMA": struct.pack(">I", 55_556)}, LIGHT ** (1 / 1.8)),
    "the usual gamma": ({b"gAMA": struct.pack(">I", 45_455)}, COLOR),
}


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("name", PNGS)
def test_a_pngs_chunks_count_in_their_order(tmp_path, monkeypatch, name, bits):
    monkeypatch.delenv("OCIO", raising=False)
    chunks, stored = PNGS[name]
    (tmp_path / "a.png").write_bytes(with_chunks(encode_png(flat(stored), bits), chunks))
    assert_is_the_color(tmp_path / "a.png")


def test_what_is_not_understood_is_named_and_the_next_declaration_counts(tmp_path, capfd):
    path = tmp_path / "a.png"
    path.write_bytes(
        with_chunks(encode_png(flat(linear_to_srgb(P3)), 8), {b"cICP": bytes([10, 17, 0, 1])} | ICC)
    )
    np.testing.assert_allclose(read_file(path).decoded(), flat(COLOR), atol=0.012)
    assert main(["prepare", str(path), "-o", str(tmp_path / "b.png")]) == 0
    assert "Warning: The CICP code 10/17 of a.png" in capfd.readouterr().err
    bpy.ops.texloom.prepare(exemplar=str(path))
    assert "CICP code 10/17" in status.warnings[0]


def tiff(stored, kind, **tags):
    """Each tag has its number after an underscore, and a type, a count and the bytes of its values."""
    data = flat(stored).astype(kind).tobytes()
    numbers = {
        256: 16,
        257: 16,
        258: 8 * np.dtype(kind).itemsize,
        262: 2,
        273: 8,
        277: len(stored),
        279: len(data),
    }
    numbers[339] = 3 if kind == "<f4" else 1
    entries = {tag: (4, 1, struct.pack("<I", value)) for tag, value in numbers.items()}
    entries |= {int(tag[1:]): value for tag, value in tags.items()}
    directory = struct.pack("<H", len(entries))
    for tag, (code, count, values) in sorted(entries.items()):
        directory += struct.pack(
            "<HHI4s", tag, code, count, values if len(values) <= 4 else struct.pack("<I", 8 + len(data))
        )
        data += values * (len(values) > 4)
    return b"II*\0" + struct.pack("<I", 8 + len(data)) + data + directory + bytes(4)


def profile_tag(curve):
    profile = icc_profile(DISPLAY_P3_XYZ, curve)
    return {"_34675": (7, len(profile), profile)}


def fractions(numbers):
    return 5, len(numbers), b"".join(struct.pack("<II", round(1e4 * one), 10_000) for one in numbers)


def float_psd(stored, profile):
    resource = b"8BIM" + struct.pack(">H2xI", 1039, len(profile)) + profile
    head = struct.pack(">4sH6xHIIHH4xI", b"8BPS", 1, 3, 16, 16, 32, 3, len(resource))
    return head + resource + bytes(6) + flat(stored).transpose(2, 0, 1).astype(">f4").tobytes()


FILES = {
    "linear.tif": tiff(P3, "<f4", **profile_tag(LINEAR_CURVE)),
    "encoded.tif": tiff(linear_to_srgb(P3), "<f4", **profile_tag(SRGB_CURVE)),
    "primaries.tif": tiff(P3, "<f4", _318=fractions(P3_XY[6:]), _319=fractions(P3_XY[:6])),
    "extra.tif": tiff([183, 83, 50, 25], "u1", _338=(3, 1, b"\0\0")),
    "deep_extra.tif": tiff([*(65535 * COLOR), 0], "<u2", _338=(3, 1, b"\0\0")),
    "a.psd": float_psd(P3, icc_profile(DISPLAY_P3_XYZ, POWER_CURVE)),
}


@pytest.mark.parametrize("name", FILES)
def test_floats_heed_their_profile_and_an_unspecified_channel_is_no_alpha(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name])
    assert_is_the_color(tmp_path / name)


@pytest.mark.parametrize("layer", ["", "View.Combined."])
@pytest.mark.parametrize(
    ("space", "stored"),
    [
        ("lin_ap1_scene", AP1),
        ("srgb_rec709_display", COLOR),
        ("lin_rec2020_scene", REC2020),
        ("srgb_p3d65_scene", linear_to_srgb(P3)),
    ],
)
def test_an_exrs_named_space_counts(tmp_path, layer, space, stored):
    channels = [layer + name for name in "RGBA"]
    assert_is_the_color(
        write_image(tmp_path / "a.exr", flat([*stored, 1]), "float", channels, colorInteropID=space)
    )


def test_an_exrs_unknown_space_is_named(tmp_path):
    picture = read_file(write_image(tmp_path / "a.exr", flat(LIGHT), "float", colorInteropID="studio:log"))
    assert "studio:log" in picture.warning


def test_radiance_primaries_count(tmp_path):
    path = write_image(tmp_path / "a.hdr", flat(P3), "float")
    path.write_bytes(
        path.read_bytes().replace(b"\n", f"\nPRIMARIES={' '.join(map(str, P3_XY))}\n".encode(), 1)
    )
    assert_is_the_color(path)


@pytest.mark.skipif(not features.check("avif"), reason="needs a Pillow that writes AVIF")
def test_an_avifs_profile_counts(tmp_path):
    stored, path = flat(linear_to_srgb(P3)), tmp_path / "a.avif"
    Image.fromarray(np.uint8(255 * stored + 0.5)).save(path, quality=100, icc_profile=P3_PROFILE)
    picture = Picture(SRGB, False, 8, "STRAIGHT", "a", stored).described_by(
        read_header(path.read_bytes(), "a.avif")
    )
    np.testing.assert_allclose(picture.decoded(), flat(COLOR), atol=0.012)
    if bpy.data.images.load(str(path)).size[0]:  # Only newer releases decode it.
        assert_is_the_color(path)
