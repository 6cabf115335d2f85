import wave

import bpy
import numpy as np
import pytest
from blender_helpers import reopen, run
from helpers import load, sample
from PIL import Image
from texloom import core
from texloom.addon.cli.main import main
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
    write_movie(frames, tmp_path / "clip.mp4", (64, 48), 30)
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
