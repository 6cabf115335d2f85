import re
import struct
import wave

import bpy
import numpy as np
import pytest
from blender_helpers import reopen, run
from helpers import load, sample
from image_files import ffmpeg, needs_ffmpeg
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main
from texloom.addon.files.hdr import HLG, hdr_to_srgb
from texloom.addon.files.movies import movie_header
from texloom.addon.files.png import encode_png
from texloom.addon.files.wav import encode_wav, read_wav
from texloom.addon.media.clips import read_clip, read_sound
from texloom.addon.media.movies import write_movie
from texloom.core.monitor import Monitor

CLIP = np.array([sample("wood", 320)[3 * time :][:48, :64] for time in range(12)])


@pytest.fixture
def frames(tmp_path):
    (tmp_path / "clip").mkdir()
    paths = [tmp_path / "clip" / f"take2_{number}.png" for number in range(1, 13)]
    for path, frame in zip(paths, CLIP, strict=True):
        Image.fromarray((frame * 255).round().astype(np.uint8)).save(path)
    return paths


def test_reads_folders_sequences_movies_and_gifs_in_order(frames, tmp_path):
    write_movie(frames, tmp_path / "clip.mp4", 30)
    first, *rest = map(Image.open, frames)
    first.save(tmp_path / "clip.gif", save_all=True, append_images=rest, duration=40)
    for path in (frames[0].parent, frames[3], tmp_path / "clip.mp4", tmp_path / "clip.gif"):
        read = read_clip(path, Monitor())
        assert read.shape == CLIP.shape and np.abs(read - CLIP).mean((1, 2, 3)).max() < 0.025, path
    assert len(bpy.data.scenes) == 1


def test_movie_by_operator_and_command(frames, tmp_path):
    clip = bpy.data.images.load(str(frames[0]))
    clip.source = "SEQUENCE"
    (image,) = run(bpy.ops.texloom.movie, clip=clip.name, frames=5, folder=str(tmp_path), material="ACTIVE")
    np.testing.assert_allclose(load(image.filepath), next(core.synthesize_movie(CLIP, 5)), atol=0.003)
    assert (
        main(["movie", str(frames[0].parent), "-o", str(tmp_path / "out"), "--frames", "3", "--size", "40"])
        == 0
    )
    assert load(tmp_path / "out" / "frame_0003.png").shape == (40, 40, 3)


@pytest.mark.parametrize(("task", "output"), [("movie", "out"), ("sound", "out.wav")])
def test_a_damaged_file_gets_one_sentence(tmp_path, capfd, task, output):
    (tmp_path / "bad.mp4").write_text("not a movie")
    assert main([task, str(tmp_path / "bad.mp4"), "-o", str(tmp_path / output)]) == 1
    (line,) = capfd.readouterr().err.splitlines()
    assert "bad.mp4" in line


@pytest.fixture
def noise(tmp_path):
    (tmp_path / "rain.wav").write_bytes(
        encode_wav(np.random.default_rng(0).normal(0, 0.1, (20_000, 2)), 8000)
    )
    return tmp_path / "rain.wav"


def test_sound_command_writes_exactly_the_asked_samples(noise, tmp_path):
    assert main(["sound", str(noise), "-o", str(tmp_path / "long.wav"), "--seconds", "7.5"]) == 0
    with wave.open(str(tmp_path / "long.wav")) as file:
        assert file.getparams()[:4] == (2, 2, 8000, 60_000)
    np.testing.assert_allclose(
        read_wav(tmp_path / "long.wav", 10**6)[0],
        core.synthesize_sound(read_wav(noise, 10**6)[0], 60_000),
        atol=1e-4,
    )


@pytest.mark.parametrize("place", ["SPEAKER", "SEQUENCER"])
def test_sound_is_placed_and_survives_reopening(noise, tmp_path, place):
    aud = pytest.importorskip("aud")

    aud.Sound(str(noise)).write(
        str(tmp_path / "rain.flac"), 8000, 2, aud.FORMAT_S16, aud.CONTAINER_FLAC, aud.CODEC_FLAC
    )
    np.testing.assert_allclose(
        read_sound(tmp_path / "rain.flac", Monitor())[0][:9000], read_wav(noise, 9000)[0], atol=1e-3
    )
    source = bpy.data.sounds.load(str(noise))
    source.pack()
    noise.unlink()
    bpy.ops.texloom.sound(sound=source.name, seconds=2, place=place)
    reopen(tmp_path / "scene.blend")
    sound = bpy.data.sounds["rain_texloom"]
    assert sound.packed_file.size == 44 + 2 * 8000 * 4 and sound.users == 2
    if place == "SEQUENCER" and bpy.app.version >= (5, 0, 0):
        assert bpy.data.workspaces["Layout"].sequencer_scene == bpy.context.scene


def test_frames_with_other_numbers_and_mixed_endings(frames):
    renamed = [
        path.rename(path.with_name(f"{path.stem}_4k.{'PNG' if at % 2 else 'png'}"))
        for at, path in enumerate(frames)
    ]
    for path in (renamed[0].parent, renamed[5]):
        np.testing.assert_allclose(read_clip(path, Monitor()), CLIP, atol=1e-6)


@pytest.mark.parametrize("method", ["patch", "tree"])
@pytest.mark.parametrize("size", [(1, 1), (2, 1), (1, 7)])
def test_a_movie_of_a_few_pixels(method, size):
    frames = np.array(list(core.synthesize_movie(CLIP, 3, size, method=method)))
    assert frames.shape == (3, *size[::-1], 3) and np.isfinite(frames).all()


def test_too_small_an_mp4_is_refused(frames, tmp_path, capfd):
    assert (
        main(["movie", str(frames[0]), "-o", str(tmp_path / "a.mp4"), "--size", "1x1", "--frames", "2"]) == 1
    )
    assert "at least 4 pixels" in capfd.readouterr().err


def encoded(frames, path, *options):
    ffmpeg("-start_number", 1, "-i", frames[0].with_name("take2_%d.png"), *options, path)
    return read_clip(path, Monitor())


@needs_ffmpeg
@pytest.mark.parametrize("name", ["clip.mov", "clip.mkv"])
@pytest.mark.parametrize("transfer", ["arib-std-b67", "smpte2084"])
def test_hdr_movies_look_like_their_source(frames, tmp_path, name, transfer):
    """zimg makes them, with white at 203 nits."""
    source = "tin=iec61966-2-1:pin=bt709:min=gbr"
    to_hdr = (
        f"format=gbrpf32le,zscale={source}:t={transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv444p10le"
    )
    read = encoded(
        frames, tmp_path / name, "-vf", to_hdr, "-c:v", "libx264", "-crf", 1, "-movflags", "write_colr"
    )
    assert np.abs(read - CLIP).mean() < 0.025


def test_hdr_highlights_roll_off_and_are_not_clipped():
    ramp = np.linspace(0, 1, 400, dtype=np.float32).reshape(1, 1, -1, 1)
    shown = hdr_to_srgb(ramp, HLG, np.eye(3)).ravel()
    assert (np.diff(shown[:390]) > 0).all() and shown[-1] == pytest.approx(1) and 0.85 < shown[300] < 0.95


@needs_ffmpeg
@pytest.mark.parametrize("codec", ["prores_ks", "qtrle", "png"])
def test_a_movie_keeps_its_alpha(frames, tmp_path, codec):
    alpha = np.linspace(0.3, 1, 64) * np.ones((48, 1))
    for path, frame in zip(frames, CLIP, strict=True):
        path.write_bytes(encode_png(np.dstack([frame, alpha]), 8))
    read = encoded(frames, tmp_path / "clip.mov", "-c:v", codec)
    assert np.abs(read[..., 3] - alpha).max() < 0.01 and np.abs(read[..., :3] - CLIP).mean() < 0.015


def as_ffmpeg_shows(path, *options):
    data = ffmpeg("-i", path, *options, "-vsync", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    return np.frombuffer(data, np.uint8) / 255


@needs_ffmpeg
@pytest.mark.parametrize(
    "matrix", [(0, 1, -1, 0), (-1, 0, 0, -1), (0, -1, 1, 0), (-1, 0, 0, 1), (0, 1, 1, 0)]
)
def test_a_phones_movie_stands_upright(frames, tmp_path, matrix):
    encoded(frames, tmp_path / "level.mp4", "-crf", 1)
    data, (a, b, c, d) = (tmp_path / "level.mp4").read_bytes(), np.multiply(matrix, 1 << 16)
    at, turned = data.rindex(b"tkhd") + 44, tmp_path / "turned.mp4"
    turned.write_bytes(data[:at] + struct.pack(">5i", a, b, 0, c, d) + data[at + 20 :])
    assert np.abs(read_clip(turned, Monitor()).ravel() - as_ffmpeg_shows(turned)).mean() < 0.01


@needs_ffmpeg
@pytest.mark.parametrize(("roll", "yaw"), [(90, 0), (-90, 0), (0, 180), (90, 180)])
def test_a_turned_or_mirrored_mkv_stands_upright(frames, tmp_path, roll, yaw):
    """A title of the same length makes way for the projection, which older ffmpegs cannot write."""
    path, title = tmp_path / "turned.mkv", "x" * 18
    level = encoded(frames, path, "-crf", 1, "-metadata:s:v", f"title={title}", "-write_crc32", 0)
    projection = b"\x76\x70\x92\x76\x71\x81\0" + struct.pack(
        ">3sf3sf", b"\x76\x73\x84", yaw, b"\x76\x75\x84", roll
    )
    data = path.read_bytes().replace(b"\x53\x6e\x92" + title.encode(), b"")
    video = re.search(rb"\xe0(\x01\0{6}.|[\x80-\xff])(?=\xb0\x81\x40)", data, re.DOTALL)
    path.write_bytes(data[: video.end() - 1] + bytes([video[0][-1] + 21]) + projection + data[video.end() :])
    turned = np.rot90(level, roll // 90 * (-1 if yaw else 1), (1, 2))
    np.testing.assert_allclose(read_clip(path, Monitor()), turned[:, :, :: -1 if yaw else 1], atol=0.01)


@needs_ffmpeg
@pytest.mark.parametrize("name", ["clip.mp4", "clip.mkv"])
@pytest.mark.parametrize("times", ["N/30", "N/30+0.002*sin(N*N)", "N/30+0.1*gt(N,5)-0.02*mod(N,2)"])
def test_each_frame_is_read_once_however_it_is_timed(frames, tmp_path, name, times):
    timing = [
        "-vf",
        f"settb=1/90000,setpts='({times})/TB'",
        "-vsync",
        "passthrough",
        "-enc_time_base",
        "1/90000",
    ]
    read = encoded(frames, tmp_path / name, *timing, "-crf", 1, "-bf", 2)
    assert read.shape == CLIP.shape and np.abs(read - CLIP).mean((1, 2, 3)).max() < 0.02


PQ_NUMBERS = "colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc"


@needs_ffmpeg
@pytest.mark.parametrize("name", ["clip.mp4", "clip.mkv"])
@pytest.mark.parametrize(
    "codec",
    [
        f"libx264 -x264-params {PQ_NUMBERS}",
        f"libx264 -pix_fmt yuv420p -vf setsar=7/5,crop=60:44 -x264-params {PQ_NUMBERS}:cqm=jvt:interlaced=1",
        f"libx265 -x265-params {PQ_NUMBERS}",
        f"libx265 -vf crop=60:42 -x265-params {PQ_NUMBERS}:scaling-list=default:temporal-layers=1",
        "libaom-av1 -cpu-used 8 -bsf:v av1_metadata=color_primaries=9:transfer_characteristics=16",
    ],
)
def test_colours_that_only_the_bitstream_declares_count(frames, tmp_path, name, codec):
    path = tmp_path / name
    ffmpeg("-start_number", 1, "-i", frames[0].with_name("take2_%d.png"), "-c:v", *codec.split(), path)
    assert b"colrncl" not in path.read_bytes() and movie_header(path.read_bytes()).cicp == (9, 16)


@needs_ffmpeg
@pytest.mark.parametrize("name", ["clip.mp4", "clip.mkv"])
def test_a_garbled_movie_never_gives_a_traceback(frames, tmp_path, name):
    encoded(frames, tmp_path / name, "-crf", 50)
    whole, rng, found = (
        np.frombuffer((tmp_path / name).read_bytes(), np.uint8),
        np.random.default_rng(0),
        set(),
    )
    for _ in range(500):
        garbled = whole.copy()
        garbled[rng.integers(4, len(whole), 8)] = rng.integers(0, 256, 8)
        found.add(bool(movie_header(garbled.tobytes()).edits))
    assert found == {False, True}


@needs_ffmpeg
@pytest.mark.parametrize("codec", ["pcm_u8", "pcm_s24le", "pcm_s32le", "pcm_f32le", "pcm_f64le"])
def test_any_plain_wav_is_read_without_blenders_audio(noise, tmp_path, codec):
    ffmpeg("-i", noise, "-c:a", codec, tmp_path / "other.wav")
    samples, rate = read_wav(tmp_path / "other.wav", 9000)
    assert rate == 8000 and np.abs(samples - read_wav(noise, 9000)[0]).max() < (
        0.008 if "u8" in codec else 1e-6
    )


@pytest.mark.skipif(bpy.app.build_options.audaspace, reason="this Blender has audio")
def test_a_sequencer_without_audio_is_refused(noise):
    with pytest.raises(RuntimeError, match="has no audio"):
        bpy.ops.texloom.sound(sound=str(noise), seconds=2, place="SEQUENCER")
