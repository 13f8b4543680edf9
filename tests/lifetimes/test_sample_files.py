"""The simulated sample is what its script writes."""

from sample_data.utility.generator.files import SAMPLE_FOLDER, generate


def test_the_script_reproduces_the_sample(tmp_path):
    generate(tmp_path)
    written = sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*.csv"))
    assert written == sorted(p.relative_to(SAMPLE_FOLDER) for p in SAMPLE_FOLDER.rglob("*.csv"))
    for name in written:
        new, kept = ((f / name).read_text("utf-8").splitlines() for f in (tmp_path, SAMPLE_FOLDER))
        assert new == kept, name
    assert sum((tmp_path / name).stat().st_size for name in written) < 5_000_000
