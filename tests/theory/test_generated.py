import shutil

from vbbsym.theory import emit


def test_the_committed_kernels_are_what_the_derivations_give(cli):
    code, out, _ = cli("codegen", "--check")
    assert code == 0, f"{out}\nRun `vbbsym codegen`."
    on_disk = {path.name for path in emit.GENERATED.glob("[!_]*.py")}
    assert on_disk == {line.split(":")[0] for line in out.splitlines()}


def test_a_stale_kernel_is_caught_and_then_mended(cli, tmp_path, monkeypatch):
    path = tmp_path / "radicals.py"
    shutil.copy(emit.GENERATED / path.name, path)
    monkeypatch.setattr(emit, "GENERATED", tmp_path)
    fresh = path.read_text()
    stale = fresh.replace("elementary.cos", "math.sin")
    path.write_text(stale)

    code, out, err = cli("codegen", "--check", "radicals")
    assert code == 1 and "elementary.cos" in out and "vbbsym codegen" in err
    assert path.read_text() == stale

    assert cli("codegen", "radicals").code == 0
    assert path.read_text() == fresh


def test_an_unknown_name_is_refused(refusal):
    assert "radicals" in refusal("codegen", "nonsense")
