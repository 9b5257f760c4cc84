from wbs._signals.source import CAPTURE_SIGNATURE
from wbs.io._discover import find_recordings


def tree(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)


def found(root):
    return {f.name: ([p.name for p in f.paths], sorted(p.name for p in f.files)) for f in find_recordings(root)}


def test_a_record_is_one_with_its_signal_files_and_segments(tmp_path):
    tree(tmp_path, {"m.hea": "# note\nm/3 1 100\nlay 0\ns 5\n~ 5\n", "s.hea": "s 1\nother.dat 16\n", "other.dat": "x"})
    tree(tmp_path, {"lay.hea": "lay 1\n~ 0\n", "m.atr": "x", "bad.hea": b"\0\1", "bad.dat": "x", "orphan.dat": "x"})
    assert found(tmp_path) == {
        "bad": (["bad.hea"], ["bad.dat", "bad.hea"]),
        "m": (["m.hea"], ["lay.hea", "m.hea", "other.dat", "s.hea"]),
        "orphan": (["orphan.dat"], ["orphan.dat"]),
    }


def test_records_that_name_each_other_are_still_found(tmp_path):
    tree(tmp_path, {"a.hea": "a/1 1\nb 5\n", "b.hea": "b/1 1\na 5\n"})
    assert list(found(tmp_path)) == ["a", "b"]


def test_sessions_are_one_less_their_empty_files(tmp_path):
    e4 = {"BVP.csv": "1\n64\n0\n", "HR.csv": "1\n1\n", "IBI.csv": "", "info.txt": "x", "tags.csv": ""}
    tree(tmp_path / "p1", e4)
    polar = {"H10_1_ECG": "a\n1\n", "H10_1_RR": "a\n1\n", "H10_1_HR": "a\n", "H10_2_ECG": "a\n1\n"}
    tree(tmp_path, {f"Polar_{name}.txt": text for name, text in polar.items()})
    assert {name: paths for name, (paths, _) in found(tmp_path).items()} == {
        "Polar_H10_1": ["Polar_H10_1_ECG.txt", "Polar_H10_1_RR.txt"],
        "Polar_H10_2": ["Polar_H10_2_ECG.txt"],
        "p1": ["BVP.csv"],
    }
    assert found(tmp_path / "p1") == {"p1": (["BVP.csv"], ["BVP.csv", "HR.csv", "IBI.csv"])}


def test_what_is_no_recording_is_passed_over(tmp_path):
    clutter = [".hidden.csv", "README.txt", "LICENSE", "SHA256SUMS.txt", "photo.png", "__MACOSX/a.csv", ".git/a.csv"]
    results = [
        ".wbs-cohort",
        "cohort.csv",
        "results/a/beats.csv",
        "out/report.html",
        "out/beats.csv",
    ]
    tree(tmp_path, dict.fromkeys([*clutter, *results, "a.edf", "records_march.csv", "study-wbs/b.edf"], "x"))
    tree(tmp_path, {"any name": CAPTURE_SIGNATURE, "out/mine.csv": "x"})
    tree(tmp_path, {"out/summary.json": '{"format_version": 1, "tables": ["beats"]}'})
    assert list(found(tmp_path)) == ["a", "any name", "out/mine", "records_march", "study-wbs/b"]


def test_names_are_unique_in_any_case(tmp_path):
    tree(tmp_path, dict.fromkeys(["a.edf", "A.csv", "a.edf.zip", "sub/a.edf"], "x"))
    assert list(found(tmp_path)) == ["A.csv", "a.edf", "a.edf-2", "sub/a"]


def test_links_are_followed_once(tmp_path):
    tree(tmp_path, {"root/real/a.csv": "x", "elsewhere/b.csv": "x", "beside.csv": "x"})
    root = tmp_path / "root"
    links = {"alias": "real", "real/loop": "..", "up": "..", "self": "self", "out": "../elsewhere", "gone.edf": "no"}
    for link, target in links.items():
        (root / link).symlink_to(target)
    assert list(found(root)) == ["gone", "out/b", "real/a"]
