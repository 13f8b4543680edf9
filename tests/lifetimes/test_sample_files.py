"""The simulated sample is what its script writes."""

from sample_data.utility.generator.files import SAMPLE_FOLDER, generate


def test_the_script_reproduces_the_sample(tmp_path):
    generate(tmp_path)
    written = sorted(path.relative_to(tmp_path) for path in tmp_path.rglob("*.csv"))
    shipped = [*SAMPLE_FOLDER.glob("*.csv"), *SAMPLE_FOLDER.glob("network/*.csv")]
    assert written == sorted(path.relative_to(SAMPLE_FOLDER) for path in shipped)
    for name in written:
        new, kept = ((f / name).read_text("utf-8").splitlines() for f in (tmp_path, SAMPLE_FOLDER))
        assert new == kept, name
    assert sum((tmp_path / name).stat().st_size for name in written) < 5_000_000
